"""The metamodel of Li (2015): difference equations for moments, sampled through time series."""

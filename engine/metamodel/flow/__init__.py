"""The flow metamodel: the fab as a network of fluid queues."""

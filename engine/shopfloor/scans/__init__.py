"""Operation times, capacity loading and a first fab from a log of scans (Rossetti and Clark 1995).

Light to import:
    form.LOG_FORM
    times.OperationTimes, a finding that holds no rows of the log
    hours.parse_hours(text) -> Spells;  hours.describe_hours(closed) -> str
    precision.buckets_needed(error_minutes, products, variation, distance=0) -> int
    precision.error_bound(buckets, products, variation, distance=0) -> float
    precision.buckets_for_share(station, share) -> int | None
    apply.apply_times(study, times) -> Proposal(study, notes)
    first_fab.first_fab(times) -> Proposal(study, notes)
The others:
    reading.read_log(source, choices, progress) -> Log, which has `.report`
    estimation.operation_times(log, machines=, bucket_minutes=, closed=, method=, progress=)
    loading.loading(times, study, releases) -> Loading
    example.example_log(study, days=60, seed=0) -> the text of a CSV file
"""

from hypothesis import HealthCheck, settings

# Seeded, and without deadlines: the first example may have to compile the engine.
settings.register_profile(
    "flpdsl", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("flpdsl")

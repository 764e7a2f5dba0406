"""The Celery worker and the scheduler: claim a chunk, compute it, save it. Internal."""

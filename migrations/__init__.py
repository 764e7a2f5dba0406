"""Alembic migrations, applied by `rebarlife migrate`. Internal. A released one is never edited."""

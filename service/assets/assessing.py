"""Assessing one asset, because a caller asks."""

from models import ENGINE_VERSION
from service.access import Caller
from service.assets.revising import despite_races
from service.dependencies import Backend
from store import assessing
from store.analyses import Analyses, AnalysisRecord, NoSuchAnalysis
from store.assets import AssetChanged, AssetRecord, NoSuchAsset
from workers.register import forecasting, orders


def assess(asset: AssetRecord, caller: Caller, backend: Backend) -> AnalysisRecord:
    """A new analysis, or the one that has these inputs already. Raises `InvalidRequest`, pointing into the asset."""
    return despite_races(lambda: _assess(asset, caller, backend))


def _assess(asset: AssetRecord, caller: Caller, backend: Backend) -> AnalysisRecord:
    database, settings, order = backend.database, backend.settings, None
    with database.snapshot() as connection:
        subjects = assessing.look_at(connection, [asset.serial], ENGINE_VERSION)
    if not subjects:
        raise NoSuchAsset(asset.id)
    if material := subjects[0].material:
        order = orders.order_for(material, settings.work_limits, caller.key_id)
        backend.queue_limit.require_room(caller.key_id)
    with database.writing() as connection:
        done = assessing.carry_out(connection, caller.organisation, [(subjects[0], order)], forecasting.read)
    if (analysis_id := done.get(asset.serial)) is None:
        raise AssetChanged
    if order:
        backend.doorbell.ring()
    try:
        return Analyses(database, caller.organisation).get(analysis_id)
    except NoSuchAnalysis:
        raise AssetChanged from None

"""The presenter for each kind of analysis."""

from models.schema.findings import Json
from service.reports.presenter import Presenter
from service.reports.reliability import ReliabilityPresenter

PRESENTERS: dict[str, type[Presenter]] = {"reliability": ReliabilityPresenter}


def presenter_for(request: Json, result: Json) -> Presenter:
    return PRESENTERS[result["kind"]](request, result)

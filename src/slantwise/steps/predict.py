"""A study's layers and a well's measured picks in; each model's time for each pick out."""

from slantwise.config import ModelName
from slantwise.steps.job import Paths, for_each_well
from slantwise.store.parts import Part


def predict(study: str, models: list[ModelName], averaged: bool, inputs: Paths, outputs: Paths) -> None:
    for_each_well(Part(inputs["measured_picks"]).wells, outputs, lambda _: {})

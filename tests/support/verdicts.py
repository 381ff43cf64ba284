"""A run's verdicts in words, as its pages have them."""

from slantwise.judging.records import read_verdicts
from slantwise.report.text.recommendation import answers


def answers_of(results, query="well == well"):
    return answers(
        *read_verdicts(results.verdicts.query(query).to_dict("records"), results.warnings.to_dict("records"))
    )

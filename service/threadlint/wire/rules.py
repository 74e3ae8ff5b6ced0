"""The catalogue of rules as a server tells it."""

from typing import NamedTuple

from threadlint.v1.service_pb2 import ListRulesResponse, Rule
from threadlint.wire.enums import SEVERITY
from threadlint_rules.message import Language
from threadlint_rules.options import Severity


class RuleSummary(NamedTuple):
    """One rule, in one language."""

    name: str
    severity: Severity
    default_on: bool
    summary: str
    explanation: str
    source: str
    bad: str
    good: str


def encode_rules(lang: Language) -> bytes:
    from threadlint_rules.catalogue import RULES, rules_version  # a client has no use for the rules' import time

    rules = [
        Rule(
            name=rule.name,
            severity=SEVERITY.number[rule.severity],
            default_on=rule.default_on,
            summary=rule.summary.say(lang),
            explanation=rule.explanation.say(lang),
            source=rule.source.say(lang),
            bad=rule.bad,
            good=rule.good,
        )
        for rule in RULES.values()
    ]
    return ListRulesResponse(rules=rules, rules_version=rules_version()).SerializeToString()


def decode_rules(response: bytes) -> list[RuleSummary]:
    return [
        RuleSummary(*(getattr(rule, name) for name in RuleSummary._fields))._replace(
            severity=SEVERITY.word(rule.severity)
        )
        for rule in ListRulesResponse.FromString(response).rules
    ]

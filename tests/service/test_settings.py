from decimal import Decimal

import pytest
from pydantic import ValidationError

from threadlint import Settings
from threadlint.mistakes import explain


@pytest.mark.parametrize(
    ("given", "line"),
    [
        ({"language": "ru"}, "unknown key 'language'; did you mean 'lang'?"),
        ({"engagement-length": 5}, "unknown key 'engagement-length'; did you mean 'engagement_length_mm'?"),
        ({"standard": "ost"}, "standard: unknown standard 'ost'; did you mean 'ost-1-02556'?"),
        ({"lang": "de"}, "lang: unknown language 'de'; choose from en, ru"),
        ({"lang": ["ru"]}, "lang: unknown language ['ru']; did you mean 'ru'?"),
        ({"ignore": ["class-missing", "fit-ordre"]}, "ignore[2]: unknown rule 'fit-ordre'; did you mean 'fit-order'?"),
        ({"severities": {"fit_order": "off"}}, "severities: unknown rule 'fit_order'; did you mean 'fit-order'?"),
        (
            {"severities": {"fit-order": "warn"}},
            "severities.fit-order: unknown severity 'warn'; did you mean 'warning'?",
        ),
        ({"material": "stel"}, "material: unknown material 'stel'; did you mean 'steel'?"),
        ({"encoding": "cp1215"}, "encoding: unknown encoding 'cp1215'; did you mean 'cp1251'?"),
        ({"friction": "0.1.5"}, "friction: expected a number, not '0.1.5'"),
        ({"friction": "15"}, "friction: should be less than or equal to 1, not '15'"),
        ({"limits": {"page": 1}}, "limits: unknown limit 'page'; did you mean 'pages'?"),
        ({"limits": {"pages": 0}}, "limits.pages: should be greater than 0, not 0"),
        ({"waivers": [{"rule": "fit-order"}]}, "waivers[1].reason: is required"),
        ({"waivers": [{"rule": "fit-order", "reason": " "}]}, "waivers[1].reason: a waiver needs a reason"),
        ({"allowed_sizes": "M8"}, 'allowed_sizes: expected a list, as in ["a", "b"], not \'M8\''),
    ],
)
def test_a_mistake_is_named_with_what_was_probably_meant(given, line):
    with pytest.raises(ValidationError) as caught:
        Settings(**given)
    assert explain(caught.value) == line


@pytest.mark.parametrize(
    "given",
    [
        *({"friction": value} for value in ("nan", "inf", "0", "-0,1", "1e-999999", "", True)),
        *({"encoding": name} for name in ("hex", "idna", "", "a\0")),
        *({"allowed_sizes": [size]} for size in ("M8-6g", "bolt", "")),
        *({"allowed_classes": [name]} for name in ("g6", "6H/6g")),
        {"waivers": [{"rule": "fit-order", "reason": "agreed", "designation": "screw"}]},
    ],
)
def test_nonsense_is_refused(given):
    with pytest.raises(ValidationError):
        Settings(**given)


def test_values_are_taken_as_people_type_them():
    settings = Settings(
        friction="0,15",
        engagement_length_mm=" 12,5 ",
        select="fit-order, class-missing",
        allowed_sizes=["М12х1,25", "Тr 40×7"],
        allowed_classes=["6Н", "7g6g"],
        limits={"file_bytes": "1,5 MiB"},
    )
    assert (settings.friction, settings.engagement_length_mm) == (Decimal("0.15"), Decimal("12.5"))
    assert settings.select == ("fit-order", "class-missing")
    assert settings.allowed_sizes == ("M12x1.25", "Tr40x7")
    assert settings.allowed_classes == ("6H", "7g6g")
    assert settings.limits.file_bytes == 1_572_864
    assert Settings.model_validate_json(settings.model_dump_json()) == settings


def test_a_changed_copy_gives_the_rules_its_own_values():
    settings = Settings()
    assert settings.options.standard == "auto"
    assert settings.model_copy(update={"standard": "gost"}).options.standard == "gost"

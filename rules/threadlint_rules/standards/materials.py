"""The materials that ГОСТ 19258-73 tells apart."""

from threadlint_rules.message import Message

MATERIALS = {
    "steel": Message("steel", "сталь"),
    "copper": Message("copper", "медь"),
    "viscous": Message("viscous materials as a group", "группа материалов повышенной вязкости"),
    "brass": Message("brass", "латунь"),
    "titanium": Message("titanium alloys", "титановые сплавы"),
    "heat-resistant": Message("heat-resistant steels and alloys", "жаропрочные стали и сплавы"),
    "nickel": Message("nickel-based corrosion-resistant steels", "коррозионностойкие стали на никелевой основе"),
}
ORDINARY = ("steel", "copper")  # clause 1; the appendix covers the rest
NAMED_VISCOUS = ("brass", "titanium", "heat-resistant", "nickel")  # appendix table 1

"""Everything that the standards lay down for a designation."""

from threadlint.describing.threads import describe_thread
from threadlint.descriptions import Descriptions
from threadlint.settings import Settings
from threadlint_grammar.callouts import parse_designation


def describe(*designations: str, standard: str = "auto", material: str | None = None, lang: str = "en") -> Descriptions:
    """The figures of each designation, in order. Raises ValueError for a text that is no designation."""
    settings = Settings.model_validate({"standard": standard, "material": material, "lang": lang})
    for each in designations:
        if not isinstance(each, str):
            raise TypeError(f"a designation must be a str, not {type(each).__name__}; unpack a list with *")
    return Descriptions(threads=tuple(describe_thread(parse_designation(each), settings) for each in designations))

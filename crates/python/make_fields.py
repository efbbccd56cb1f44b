"""Writes `leeward/_fields.py`, the types and descriptions of keywords and results, from the Rust sources.

    python make_fields.py [--check]

The tests hold what this finds against the keys that the compiled part really has.
"""

import dataclasses
import json
import re
import sys
from pathlib import Path

HERE = Path(__file__).parent
TARGET = HERE / "python/leeward/_fields.py"

JOBS = ("Aep", "Flow", "Optimize", "Yaw", "Cables", "Noise", "Storage", "Wind", "Report")
KEYWORDS = ["Inputs", "FlowSettings", *(f"{job}Job" for job in JOBS)]
OUTCOMES = [f"{job}Outcome" for job in JOBS]

PLAIN = {"f64": "float", "bool": "bool", "String": "str", "PathBuf": "Path"} | dict.fromkeys(
    ("usize", "u64", "u32", "u16", "u8", "i64"), "int"
)
# Keywords that Python widens.
WIDENED = {"model": "str | WakeModel | None", "blades": "Any", "points": "Any"}

HEAD = '''"""The keywords and the results of the jobs. `make_fields.py` writes this file from the Rust sources."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, TypedDict

from numpy.typing import ArrayLike

from ._arrays import Floats, Path
from ._models import WakeModel
'''


@dataclasses.dataclass
class Field:
    name: str
    kind: str
    description: str


class Sources:
    def __init__(self) -> None:
        self.text = "\n".join(path.read_text() for path in sorted((HERE / "../project/src").rglob("*.rs")))

    def body(self, keyword: str, name: str) -> str | None:
        found = re.search(rf"^( *)pub {keyword} {name} \{{\n(.*?)^\1\}}", self.text, re.MULTILINE | re.DOTALL)
        return found[2] if found else None

    def fields(self, name: str) -> list[Field]:
        """Those of a struct, with those of the structs that it flattens in their place."""
        body, fields = self.body("struct", name) or "", []
        pattern = r"((?: *///.*\n)+)((?: *#\[(?s:.*?)\)\]\n)*) *(?:pub )?(\w+): (.+?)(?: = .+)?,\n"
        for comment, attributes, field, kind in re.findall(pattern, body):
            if "flatten" in attributes or field == "measurements":
                fields += self.fields(kind)
                continue
            words = " ".join(line.strip().removeprefix("///").strip() for line in comment.splitlines())
            words = re.sub(r"--([a-z][a-z-]*)", lambda flag: flag[1].replace("-", "_"), words)
            fields.append(Field(field, kind, re.sub(r"\[(`[^`]*`)\](\([^)]*\))?", r"\1", words).replace('"', "'")))
        return fields

    def keyword_type(self, kind: str) -> str:
        if inner := re.fullmatch(r"Option<(.*)>", kind):
            return f"{self.keyword_type(inner[1])} | None"
        if inner := re.fullmatch(r"Vec<(.*)>", kind):
            entry = self.keyword_type(inner[1])
            return (
                "ArrayLike"
                if entry in ("float", "int")
                else "Any"
                if entry == "Any"
                else f"{entry} | Sequence[{entry}]"
            )
        if variants := self.body("enum", kind):
            names = re.findall(r"^ *(\w+),$", variants, re.MULTILINE)
            words = [re.sub(r"(?<=.)([A-Z])", r"-\1", name).lower() for name in names]
            return f"Literal{json.dumps(words)}"
        return PLAIN.get(kind, "Any")


def result_type(kind: str) -> str:
    if inner := re.fullmatch(r"Option<(.*)>", kind):
        return f"{result_type(inner[1])} | None"
    if re.fullmatch(r"(Vec<)+(Option<)?f64>+", kind):
        return "Floats"
    return "list[str]" if kind == "Vec<String>" else PLAIN.get(kind, "Any")


def declared(field: Field, kind: str, is_keyword: bool) -> str:
    """The field's annotation. A keyword's carries its description, from which `help` gets it."""
    if is_keyword:
        return f'    {field.name}: Annotated[{kind}, "{field.description}"]\n'
    return f'    {field.name}: {kind}\n    """{field.description}"""\n'


def module() -> str:
    sources, parts = Sources(), [HEAD]
    for struct in KEYWORDS:
        fields = [field for field in sources.fields(struct) if field.name != "system"]
        lines = (declared(field, WIDENED.get(field.name) or sources.keyword_type(field.kind), True) for field in fields)
        parts.append(f"class {struct}(TypedDict, total=False):\n{''.join(lines)}")
    for struct in OUTCOMES:
        lines = (declared(field, result_type(field.kind), False) for field in sources.fields(struct))
        parts.append(f"class {struct}:\n{''.join(lines)}")
    return "\n\n".join(parts)


if __name__ == "__main__":
    if sys.argv[1:] != ["--check"]:
        TARGET.write_text(module())
    elif TARGET.read_text() != module():
        sys.exit(f"{TARGET} is out of date: run {__file__}")

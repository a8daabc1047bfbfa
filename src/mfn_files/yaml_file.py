"""YAML read strictly: no repeated keys, no tags, bounded size, and every value keeps its line."""

import re
from dataclasses import replace
from pathlib import Path

import yaml

from . import InputError, limits
from .entry import Entry
from .text import fold, read_text

_PLAIN_TAGS = (
    None,
    "!",
    "tag:yaml.org,2002:str",
    "tag:yaml.org,2002:int",
    "tag:yaml.org,2002:float",
)


def read_yaml(path: Path) -> Entry:
    text = read_text(path, limits.YAML_BYTES).data.decode()
    text = re.sub("[\u00a0\u202f\u3000]", " ", text)
    text = text.expandtabs(min(map(len, re.findall(r"(?m)^ +(?=\w)", text)), default=2))
    try:
        return _Builder(text, path).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        place = f"{path}, line {mark.line + 1}" if mark else path
        start = error.context_mark
        context = f" ({error.context} from line {start.line + 1})" if start else ""
        raise InputError(f"{place}: not valid YAML: {error.problem}{context}") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        raise InputError(f"{path}, line {line}: a character here is not allowed in YAML") from None


class _Builder:
    def __init__(self, text: str, path: Path) -> None:
        self._text, self._loader = text, yaml.BaseLoader(text)
        self._root = Entry("", str(path), path.parent)
        self._anchors: dict[str, tuple[Entry, int]] = {}
        self._values = 0

    def document(self) -> Entry:
        loader, found = self._loader, self._root
        while loader.check_event():
            if not loader.check_event(yaml.NodeEvent):
                loader.get_event()
            elif (entry := self._node("", 0)).value:
                if found.value:
                    entry.fail("a second YAML document starts here; keep one to a file")
                found = entry
        return replace(found, line=0)

    def _node(self, key: str, depth: int, spaced: bool = True) -> Entry:
        event = self._loader.get_event()
        entry = replace(self._root, line=event.start_mark.line + 1, key=key)
        before = self._values
        self._values += 1
        if depth > limits.YAML_DEPTH:
            replace(entry, key="").fail(f"nested more than the limit of {limits.YAML_DEPTH} levels")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                entry.fail(f"the alias *{event.anchor} has no finished anchor before it")
            entry, size = self._anchors[str(event.anchor)]
            self._values += size
        elif isinstance(event, yaml.CollectionEndEvent):  # _scalar took the value for its own
            entry.fail("the value is missing, or a bracket before it is not closed")
        elif event.tag not in _PLAIN_TAGS:
            entry.fail("YAML tags are not supported")
        elif isinstance(event, yaml.ScalarEvent):
            entry = replace(entry, value=self._scalar(event, spaced))
        elif isinstance(event, yaml.SequenceStartEvent):
            entry = replace(entry, value=self._sequence(event, key, depth))
        else:
            entry = replace(entry, value=self._mapping(key, depth))
        if self._values > limits.YAML_VALUES:
            entry.fail(f"more than the limit of {limits.YAML_VALUES} values, counting aliases")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self._anchors[event.anchor] = entry, self._values - before
        return entry

    def _scalar(self, event: yaml.ScalarEvent, spaced: bool) -> str:
        """Between braces YAML cuts U(1, 2) and 0,5 at their commas; this joins them again."""
        text = event.value.encode(errors="replace").decode()
        if event.style:
            return text
        end = event.end_mark
        while self._loader.check_event(yaml.ScalarEvent):
            following = self._loader.peek_event()
            gap = self._text[end.index : following.start_mark.index] if end else ""
            in_brackets = gap.strip() == "," and text.count("(") > text.count(")")
            decimal = (
                spaced
                and gap == ","
                and re.fullmatch(r"[\d,]+ \d+( ?\*? ?L)?", text + " " + following.value)
            )
            if len(text) > 200 or not (in_brackets or decimal):
                break
            text, end = text + gap + following.value, self._loader.get_event().end_mark
            if self._loader.check_event(yaml.ScalarEvent) and not self._loader.peek_event().value:
                self._loader.get_event()  # the empty value of what YAML took for a key
        return "" if text in ("~", "null", "Null", "NULL") else text

    def _sequence(self, start: yaml.Event, key: str, depth: int) -> list[Entry]:
        # In [0,1, 0,2] the commas without a space are decimal; in [1,2] they are not.
        at = start.end_mark.index if start.end_mark else 0
        spaced = bool(re.compile(r"\s*0,\d+,\s").match(self._text, at))
        spaced |= bool(re.compile(r"\s*0,\s+0,\d").match(self._text, at))
        elements = []
        while not self._loader.check_event(yaml.SequenceEndEvent):
            elements.append(self._node(key, depth + 1, spaced))
        self._loader.get_event()
        return elements

    def _mapping(self, key: str, depth: int) -> dict[str, Entry]:
        items: dict[str, Entry] = {}
        inherited: dict[str, Entry] = {}
        while not self._loader.check_event(yaml.MappingEndEvent):
            label = self._node(key, depth + 1)
            name = label.text()
            path = f"{key}.{name}" if key else name
            entry = replace(self._node(path, depth + 1), line=label.line, key=path, name=name)
            if name == "<<":
                for parent in entry.value if isinstance(entry.value, list) else [entry]:
                    inherited = parent.items() | inherited
            elif (first := items.setdefault(fold(name), entry)) is not entry:
                entry.fail(f"this key is given twice, first on line {first.line}")
        self._loader.get_event()
        return inherited | items

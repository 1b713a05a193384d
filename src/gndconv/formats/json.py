"""What the two JSON formats share: parsing one record safely."""

import json
import re
from collections.abc import Iterator
from typing import Any

from gndconv.findings.errors import RecordError, refusal
from gndconv.findings.finding import Finding, Log
from gndconv.findings.text import quote
from gndconv.formats.base import Dialect, Format, R
from gndconv.formats.input import json_framing
from gndconv.formats.input.decoding import Stream
from gndconv.formats.input.framing import MAX_DEPTH, Frame
from gndconv.records.either import AnyRecord

_ESCAPED_CONTROL = re.compile(rb"\\(?:[bf]|u(?:00[01]|[dD][89a-fA-F]|[fF]{3}))")
dump_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


class JsonFormat(Format[R]):
    def frames(self, stream: Stream) -> Iterator[Frame | Finding]:
        return json_framing.frames(stream)

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> R:
        text = dialect.encoding.decode(frame.raw, frame.line).lstrip("\ufeff")
        try:
            return self.build(json.loads(text, strict=False, object_pairs_hook=tuple), log)
        except (RecordError, ValueError, RecursionError) as error:
            if json_framing.too_deep(frame.raw):
                message = f"JSON nested deeper than {MAX_DEPTH} is refused"
                raise refusal("too-deep", message) from None
            if isinstance(error, RecordError):
                raise
            line = (frame.line or 1) + getattr(error, "lineno", 1) - 1
            problem = re.sub("( starting)? at$", "", str(getattr(error, "msg", error)))
            raise refusal("bad-json", f"the JSON is malformed: {problem}", line=line) from None

    def build(self, value: Any, log: Log) -> R:
        """Make a record of parsed JSON. Objects are tuples of pairs, so no repeated key is lost."""
        raise NotImplementedError

    def is_clean(self, frame: Frame, record: AnyRecord) -> bool:
        return super().is_clean(frame, record) and not _ESCAPED_CONTROL.search(frame.raw)


def misshapen(value: object, wanted: str) -> RecordError:
    return refusal("bad-json", f"{quote(str(value))} is not {wanted}")

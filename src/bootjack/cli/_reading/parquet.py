"""The columns of a Parquet file."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

import numpy as np

from bootjack._engine.runtime.extras import import_extra
from bootjack._engine.types import Floats
from bootjack.cli._reading.cells import Cells, Texts
from bootjack.cli._reading.layout import Layout
from bootjack.cli._reading.options import check_unpacked, quote

_REMEDY = "choose fewer columns, or save it as CSV"


class ParquetTable:
    def __init__(self, file: BinaryIO, source: str) -> None:
        self._arrow = import_extra("pyarrow", "parquet", "reading Parquet")
        parquet = import_extra("pyarrow.parquet", "parquet", "reading Parquet")
        self._source, types = source, self._arrow.types
        with self._explained():
            file_as_is = parquet.ParquetFile(file)
            schema, details = file_as_is.schema_arrow, file_as_is.metadata
            groups = map(details.row_group, range(details.num_row_groups))
            self._chunks = [group.column(i) for group in groups for i in range(group.num_columns)]
            # A text that many rows share is then held once. PyArrow cannot do so for deltas.
            deltas = {c.path_in_schema for c in self._chunks if "DELTA" in "".join(c.encodings)}
            flat = {field.name for field in schema if not types.is_nested(field.type)}
            self._file = parquet.ParquetFile(file, read_dictionary=sorted(flat - deltas))
        kinds = (types.is_integer, types.is_floating, types.is_decimal)
        numeric = [i for i, field in enumerate(schema) if any(test(field.type) for test in kinds)]
        self._names: list[str] = schema.names
        is_index = [name.startswith("__index_level_") for name in self._names]
        index = is_index.index(True) if any(is_index) else None
        self.layout = Layout(self._names, True, numeric=numeric, plain=numeric, index=index)

    def read(self, numbers: Sequence[int], texts: Sequence[int]) -> Cells:
        names, details = sorted({self._names[i] for i in (*numbers, *texts)}), self._file.metadata
        with self._explained():
            size = sum(c.total_uncompressed_size for c in self._chunks if c.path_in_schema in names)
            for name in names:
                field = self._file.schema_arrow.field(name)
                if self._arrow.types.is_nested(field.type):
                    raise ValueError(f"{self._source}: {quote(name)} holds lists or records")
                # Their stored numbers are counts of periods since 1970.
                if "pandas.period" in f"{field.type} {field.metadata}":
                    raise ValueError(f"{self._source}: {quote(name)} holds periods; store dates")
            # A run of equal values takes almost no room until it is decoded.
            check_unpacked(max(size, 8 * details.num_rows * len(names)), self._source, _REMEDY)
            batches, size = [], 0
            for batch in self._file.iter_batches(columns=names):
                batches.append(batch)
                size += batch.nbytes
                check_unpacked(size, self._source, _REMEDY)
            return Cells(
                np.arange(1, sum(map(len, batches)) + 1),
                {i: [self._numbers(b.column(self._names[i])) for b in batches] for i in numbers},
                {
                    i: Texts.stack(self._texts(b.column(self._names[i])) for b in batches)
                    for i in texts
                },
            )

    def durations(self, columns: Sequence[int]) -> list[str]:
        fields = map(self._file.schema_arrow.field, columns)
        return [field.name for field in fields if self._arrow.types.is_duration(field.type)]

    def first_cells(self, column: int) -> list[str]:
        if column not in self.layout.numeric:
            return self.read([], [column]).texts[column].distinct[:20]
        with self._explained():
            batch = next(self._file.iter_batches(20, columns=[self._names[column]]), None)
            return [] if batch is None else self._texts(batch.column(0)).distinct

    def _numbers(self, column: Any) -> Floats | Texts:
        types = self._arrow.types
        if types.is_duration(column.type):
            return np.asarray(column.to_numpy(zero_copy_only=False) / np.timedelta64(1, "s"))
        if types.is_float32(column.type):  # so that a stored -99.9 is the -99.9 of --missing
            column = column.cast("string").cast("float64")
        if types.is_integer(column.type) or types.is_floating(column.type):
            values = np.array(column.to_numpy(zero_copy_only=False), np.float64)
            if not np.isinf(values).any():
                return values
        return self._texts(column)

    def _texts(self, column: Any) -> Texts:
        coded = column if hasattr(column, "indices") else column.dictionary_encode()
        distinct = [text or "" for text in coded.dictionary.cast("string").to_pylist()]
        if self._arrow.types.is_timestamp(coded.dictionary.type):
            distinct = [text.replace(".000000000", "").replace(".000000", "") for text in distinct]
            distinct = [text.removesuffix(".000").removesuffix(" 00:00:00") for text in distinct]
        codes = coded.indices.cast("int32").fill_null(len(distinct)).to_numpy()
        return Texts([*distinct, ""], codes)

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (self._arrow.ArrowException, OSError, KeyError, UnicodeError) as error:
            raise ValueError(f"{self._source} is not a sound Parquet file ({error})") from None

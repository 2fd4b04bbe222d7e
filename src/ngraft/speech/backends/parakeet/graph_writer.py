"""Writing an ONNX graph node by node. Its weights go straight to a file beside it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
import onnx
from onnx import helper, numpy_helper

from ngraft.util.arrays import Array

OPSET = 17
IR_VERSION = 8
ORT_DOMAIN = "com.microsoft"
PAGE = 4096
MAX_INLINE_BYTES = 256
# Without VNNI, a processor adds two products of bytes in 16 bits: 2 · 255 · 64 just fits.
MAX_WEIGHT = 64
Value = str | Array | Sequence[int]  # a node's output, a constant, or constant indices


class GraphWriter:
    def __init__(self, weights: IO[bytes], is_quantised: bool) -> None:
        self._weights = weights
        self._is_quantised = is_quantised
        self._nodes: list[Any] = []
        self._constants: list[Any] = []
        self._inputs: list[Any] = []

    def input(self, name: str, shape: Sequence[int | str], kind: type = np.float32) -> str:
        element = helper.np_dtype_to_tensor_dtype(np.dtype(kind))
        self._inputs.append(helper.make_tensor_value_info(name, element, shape))
        return name

    def _named(self, value: Value) -> str:
        if isinstance(value, str):
            return value
        array = value if isinstance(value, np.ndarray) else np.array(value, np.int64)
        name = f"constant{len(self._constants)}"
        if array.nbytes <= MAX_INLINE_BYTES:
            tensor = numpy_helper.from_array(array, name)
        else:
            kind = helper.np_dtype_to_tensor_dtype(array.dtype)
            tensor = onnx.TensorProto(name=name, data_type=kind, dims=array.shape)
            tensor.data_location = onnx.TensorProto.EXTERNAL
            self._weights.write(bytes(-self._weights.tell() % PAGE))  # so that it can be mapped
            file = Path(self._weights.name).name
            place = {"location": file, "offset": self._weights.tell(), "length": array.nbytes}
            for key, text in place.items():
                tensor.external_data.add(key=key, value=str(text))
            self._weights.write(np.ascontiguousarray(array).data)
        self._constants.append(tensor)
        return name

    def _node(self, kind: str, inputs: Sequence[Value], count: int, **attributes: Any) -> list[str]:
        outputs = [f"{kind}{len(self._nodes)}.{n}" for n in range(count)]
        names = list(map(self._named, inputs))
        self._nodes.append(helper.make_node(kind, names, outputs, **attributes))
        return outputs

    def op(self, kind: str, *inputs: Value, **attributes: Any) -> str:
        return self._node(kind, inputs, 1, **attributes)[0]

    def split(self, value: str, sizes: Sequence[int], axis: int = -1) -> list[str]:
        return self._node("Split", [value, sizes], len(sizes), axis=axis)

    def linear(self, rows: str, weight: Array, bias: Array | None = None) -> str:
        """Multiply by a weight of PyTorch's shape: in float, or quantised per output."""
        weight = weight.reshape(len(weight), -1)
        if not self._is_quantised:
            product = self.op("MatMul", rows, weight.T)
            return product if bias is None else self.op("Add", product, bias)
        scales = np.abs(weight).max(axis=1) / MAX_WEIGHT + np.float32(1e-12)
        small = np.rint(weight / scales[:, None]).astype(np.int8).T
        more: list[Value] = [] if bias is None else ["", bias]
        return self.op("DynamicQuantizeMatMul", rows, small, scales, *more, domain=ORT_DOMAIN)

    def save(self, outputs: Mapping[str, str], path: Path) -> None:
        self._nodes += (helper.make_node("Identity", [v], [name]) for name, v in outputs.items())
        typed = [helper.make_tensor_value_info(n, onnx.TensorProto.FLOAT, None) for n in outputs]
        graph = helper.make_graph(self._nodes, path.stem, self._inputs, typed, self._constants)
        opsets = [helper.make_opsetid("", OPSET), helper.make_opsetid(ORT_DOMAIN, 1)]
        model = helper.make_model(graph, opset_imports=opsets, ir_version=IR_VERSION)
        path.write_bytes(model.SerializeToString())

"""NVIDIA's Parakeet TDT models, on ONNX Runtime."""

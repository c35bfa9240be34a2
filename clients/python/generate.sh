#!/bin/sh
# Writes the Python messages and stubs to generated/. Needs protoc and its gRPC plugin.
set -eu
cd "$(dirname "$0")"
mkdir -p generated
protoc -I ../../protos --python_out=generated --pyi_out=generated \
  --plugin=protoc-gen-grpc="$(command -v grpc_python_plugin)" --grpc_out=generated \
  ../../protos/ica/v1/*.proto ../../protos/google/api/*.proto

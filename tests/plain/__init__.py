"""The contract written out slowly and literally, sharing no code with the engine."""

"""The release number, which results record. A test keeps metadata.txt in step with it."""

VERSION = "0.2.0"

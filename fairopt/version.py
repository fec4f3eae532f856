"""The release number, apart from the package so that any layer and the build can read it."""

VERSION = "0.3.0"

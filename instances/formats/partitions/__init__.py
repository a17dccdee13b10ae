"""Partitions in files: reading those made elsewhere, and writing our own."""

from workbench.instances.formats.partitions.read import FORMATS, read_partition
from workbench.instances.formats.partitions.text_layouts import partition_csv

__all__ = ["FORMATS", "partition_csv", "read_partition"]

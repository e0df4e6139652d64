"""`monet report`: one HTML page about an archive, which needs no other file and no network."""

from monet_ros.web.report.page import write_report

__all__ = ["write_report"]

"""The shortening report, as a PDF and as an Excel workbook.

report = Report(building, analyse(building))
Path("report.pdf").write_bytes(pdf_report(report).content)
"""

from truelevel.files.reports.pdf import pdf_report
from truelevel.files.reports.source import Report, ReportFile
from truelevel.files.reports.workbook import excel_report

__all__ = ["Report", "ReportFile", "excel_report", "pdf_report"]

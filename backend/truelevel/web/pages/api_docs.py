"""The API's reference, served from this machine."""

from typing import Any

from fastapi import APIRouter, Request, Response

from truelevel.files.workbook import WORKBOOK_TYPE
from truelevel.web.problems import MEDIA_TYPE, ProblemDocument
from truelevel.web.templating import render

public_router = APIRouter()
_FILES = {
    ".csv": ["text/csv"],
    ".html": ["text/html"],
    ".pdf": ["application/pdf"],
    ".xlsx": [WORKBOOK_TYPE],
    "/report": ["application/pdf", WORKBOOK_TYPE],
}
"""What a route answers with, by the end of its path. FastAPI would say JSON, or nothing."""


@public_router.get("/api/docs")
def docs_page(request: Request) -> Response:
    """Swagger UI."""
    return render(request, "account/api-docs.html")


@public_router.get("/api/v1/openapi.json")
def openapi(request: Request) -> dict[str, Any]:
    """The OpenAPI description, with problem documents in place of FastAPI's own form of error."""
    description: dict[str, Any] = request.app.openapi()
    schemas = description["components"]["schemas"]
    if "ProblemDocument" in schemas:
        return description  # FastAPI keeps the description, so it has been mended already.
    problem = ProblemDocument.model_json_schema(ref_template="#/components/schemas/{model}")
    error = {"content": {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/ProblemDocument"}}}}
    for path, operations in description["paths"].items():
        for operation in operations.values():
            if media_types := next((types for ending, types in _FILES.items() if path.endswith(ending)), None):
                file = {"schema": {"type": "string", "format": "binary"}}
                operation["responses"]["200"]["content"] = dict.fromkeys(media_types, file)
            operation["responses"].pop("422", None)
            operation["responses"]["4XX"] = {"description": "Refused. With 422, `errors` names each field."} | error
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    schemas.update(problem.pop("$defs"), ProblemDocument=problem)
    return description

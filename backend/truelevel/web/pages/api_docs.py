"""The API's reference, served from this machine."""

from typing import Any

from fastapi import APIRouter, Request, Response

from truelevel.web.problems import MEDIA_TYPE, ProblemDocument
from truelevel.web.templating import render

public_router = APIRouter()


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
    for operations in description["paths"].values():
        for operation in operations.values():
            operation["responses"].pop("422", None)
            operation["responses"]["4XX"] = {"description": "Refused. With 422, `errors` names each field."} | error
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    schemas.update(problem.pop("$defs"), ProblemDocument=problem)
    return description

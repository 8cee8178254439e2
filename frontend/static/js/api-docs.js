// Draws the API's reference with Swagger UI 5.36.0.

window.SwaggerUIBundle({
  url: "/api/v1/openapi.json",
  dom_id: "#reference",
  deepLinking: true,
  filter: true,
  defaultModelsExpandDepth: 0,
  validatorUrl: null, // Its default is a service on the internet.
});

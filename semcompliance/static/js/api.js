// Draws the API's operations. They are tried with the reader's own session, so each request carries its CSRF token.
const operations = document.getElementById("operations");

SwaggerUIBundle({
  domNode: operations,
  url: operations.dataset.schema,
  docExpansion: "none",
  defaultModelsExpandDepth: -1,
  syntaxHighlight: false,
  validatorUrl: null,
  // Its own sample command would show the CSRF token in place of an API token.
  showMutatedRequest: false,
  requestInterceptor: (request) => {
    request.headers["X-CSRFToken"] = operations.dataset.csrf;
    return request;
  },
  // The page has its own heading, and its reader is already signed in.
  plugins: [() => ({ components: Object.fromEntries(
    ["InfoContainer", "AuthorizeBtnContainer", "authorizeOperationBtn"].map((name) => [name, () => null]),
  ) })],
});

// Swagger UI leaves its fields without names that a screen reader can say.
new MutationObserver(() => {
  for (const field of operations.querySelectorAll(":is(input, select, textarea):not([aria-label])")) {
    const row = field.closest("[data-param-name], [data-property-name]");
    field.setAttribute("aria-label", row?.dataset.paramName ?? row?.dataset.propertyName ?? "Body of the request");
  }
}).observe(operations, { childList: true, subtree: true });

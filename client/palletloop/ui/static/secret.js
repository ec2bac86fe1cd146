// The secret of this start. Tabs share the newest, so an old tab carries on after a restart on the same port.
const address = new URL(location.href);

export function newestSecret() {
  return localStorage.getItem("secret") ?? "";
}

/** Share the secret that the server has just accepted for this page. */
export function shareSecret() {
  localStorage.setItem("secret", address.searchParams.get("secret") ?? "");
}

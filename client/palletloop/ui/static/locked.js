// A tab that is reloaded after a restart has an old secret. It goes on if another tab has been given the new one.
import { newestSecret } from "./secret.js";

function tryNewestSecret() {
  const secret = newestSecret();
  if (secret && secret !== new URLSearchParams(location.search).get("secret")) {
    location.replace(`/?${new URLSearchParams({ secret })}`);
  }
}

tryNewestSecret();
addEventListener("storage", tryNewestSecret);

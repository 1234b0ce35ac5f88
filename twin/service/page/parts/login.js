// The login form, where the twin has logins.
import { Refusal, send } from "../core/api.js";
import { useAction } from "../core/hooks.js";
import { html } from "../core/libraries.js";
import { t } from "../words/translate.js";
import { problem } from "./basics.js";

/** @param {{onDone: () => void}} props */
export function Login({ onDone }) {
  const { act, error } = useAction();
  /** @param {SubmitEvent & {currentTarget: HTMLFormElement}} event */
  function submit(event) {
    event.preventDefault();
    const login = Object.fromEntries(new FormData(event.currentTarget));
    act(() => send("POST", "api/session", login).then(onDone));
  }
  const wrong = error instanceof Refusal && error.status === 401;
  return html`<form class="card login" method="post" onSubmit=${submit}>
    <h1>${t("Log in")}</h1>
    <label>${t("Name")}<input name="name" autocomplete="username" autocapitalize="none" required /></label>
    <label>${t("Password")}<input name="password" type="password" autocomplete="current-password" required /></label>
    <button class="primary">${t("Log in")}</button>
    ${wrong ? html`<p class="problem" role="alert">${t("The name or the password is wrong.")}</p>` : problem(error)}
  </form>`;
}

// The login form, where the twin has logins.
import { get } from "./format.js";

const [form, logout, refusal] = ["login", "logout", "refusal"].map((id) => document.getElementById(id));

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const body = JSON.stringify(Object.fromEntries(new FormData(form)));
  try {
    const response = await fetch("api/session", { method: "POST", headers: { "Content-Type": "application/json" }, body });
    refusal.textContent = response.ok ? "" : (await response.json()).detail;
    if (response.ok) form.reset();
  } catch {
    refusal.textContent = "The twin does not answer.";
  }
});

logout.addEventListener("click", async () => {
  await fetch("api/session", { method: "DELETE" });
  location.reload();
});

// True if the page may go on.
export async function showLogin() {
  const { logins, name } = await get("api/session");
  form.hidden = name !== null;
  logout.hidden = !logins || name === null;
  logout.textContent = `Log out ${name}`;
  return form.hidden;
}

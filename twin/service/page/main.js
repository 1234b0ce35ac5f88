// The page: the frame around every view, and which view is shown.
import { useConnection } from "./core/connection.js";
import { h, html, render, useEffect } from "./core/libraries.js";
import { useRoute } from "./core/route.js";
import { useSettings } from "./core/settings.js";
import { AlarmLine } from "./parts/alarm-line.js";
import { DemoBar } from "./parts/demo-bar.js";
import { footer, header, linkBanner } from "./parts/frame.js";
import { Login } from "./parts/login.js";
import { useView, VIEWS } from "./views/index.js";
import { t } from "./words/translate.js";

function Page() {
  useSettings();
  const route = useRoute();
  const [heard, reconnect] = useConnection(route.query.get("set"));
  const { session, plant, sets } = heard;
  const name = Object.hasOwn(VIEWS, route.view) ? route.view : sets?.length === 1 ? "set" : "plant";
  const view = VIEWS[name];
  const draw = useView(name, Boolean(heard.overview));
  const setId = route.query.get("set") ?? sets?.[0] ?? "";
  const title = view.ofSet ? `${t("Set {id}", { id: setId })}: ${t(view.title)}` : t(view.title);
  useEffect(() => {
    document.title = `${title} · plant-twin`;
  }, [title]);

  if (!(session?.name && plant && sets)) {
    return html`${header(heard)}${linkBanner(heard)}
      <main>${session && !session.name ? h(Login, { onDone: reconnect }) : html`<h1 class="unseen">plant-twin</h1>`}</main>`;
  }
  const twin = { ...heard, session, plant, sets, setId, query: route.query };
  const content =
    view.ofSet && !sets.includes(setId)
      ? html`<p class="card">${t("There is no set {id}. Choose one above.", { id: setId })}</p>`
      : draw && h(draw, { twin, key: view.ofSet ? `${name} ${setId}` : name });
  return html`
    ${header(heard, { twin, shown: name, views: VIEWS, onLogOut: reconnect })}
    ${plant.simulated && h(DemoBar, { twin })}
    ${linkBanner(heard)}
    ${h(AlarmLine, { twin })}
    <main tabindex="-1" class="${draw ? `view-${name}` : ""} ${plant.simulated ? "simulated" : ""}">
      <h1 class="unseen">${title}</h1>
      ${content}
    </main>
    ${footer(twin)}`;
}

render(h(Page, {}), document.body);

// The signed-in screen: the header, the pages that this role has, and the signal bar.

import { auditPage } from "../pages/audit.js";
import { controlPage } from "../pages/control.js";
import { expiriesPage } from "../pages/expiries.js";
import { positionsPage } from "../pages/positions.js";
import { protectionsPage } from "../pages/protections.js";
import { reportsPage } from "../pages/reports.js";
import { settlementsPage } from "../pages/settlements.js";
import { tradingPage } from "../pages/trading.js";
import { button, el } from "../ui/dom.js";
import { capitalised } from "../ui/format.js";
import { tabs } from "../ui/tabs.js";
import { connection, isTrader, may } from "../venue/connection.js";
import { bellButton } from "./bell.js";
import { clockFace, sandboxControls } from "./clock.js";
import { connectionStatus, noticeBanner } from "./connection-status.js";
import { useKeys } from "./keys.js";
import { productStrip } from "./products.js";
import { reminderButton } from "./reminder.js";
import { brand } from "./sign-in.js";
import { signalBar } from "./signal.js";
import { themeButton } from "./theme.js";

export function screen(signOut) {
  const { account, role } = connection.me;
  const trading = tradingPage();
  const pages = tabs("Pages", [
    { title: "Trading", node: trading.node },
    { title: "Positions", node: positionsPage() },
    { title: "Expiries", node: expiriesPage() },
    may("import_settlements") && { title: "Settlements", node: settlementsPage() },
    may("halt") && { title: "Control", node: controlPage() },
    isTrader() && { title: "Protections", node: protectionsPage() },
    { title: "Audit", node: auditPage() },
    { title: "Reports", node: reportsPage() },
  ]);
  const toTrading = () => pages.open("Trading");
  const keys = useKeys([
    ...trading.keys.map((each) => ({ ...each, run: () => toTrading() && each.run() })),
    ...pages.titles.map((title, place) => ({
      key: String(place + 1),
      does: `${title} page`,
      run: () => pages.open(title) && pages.list.children[place].focus(),
    })),
  ]);
  const { light, banner } = connectionStatus();
  const who = el("div.who", {}, el("strong", {}, account), el("span.muted", {}, capitalised(role)));
  const header = el(
    "header.masthead",
    {},
    brand("h1"),
    el("nav", {}, pages.list),
    role === "official" && sandboxControls(),
    clockFace(),
    light,
    who,
    button("Sign out", signOut, { class: "plain" }),
  );
  document.title = `${account} · flexengine`;
  return [
    header,
    banner,
    noticeBanner(),
    productStrip(),
    el("main.pages", {}, pages.bodies),
    signalBar(
      [reminderButton(trading.node, toTrading), bellButton(), themeButton(), keys],
      toTrading,
    ),
  ];
}

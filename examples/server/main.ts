// A small shop. From the project's folder: scripts/deno run -R -N examples/server/main.ts

import { prepareFile } from "../../mod.ts";

export interface Item {
  name: string;
  cents: number;
}

const ITEMS: Item[] = [
  { name: "Peas & beans", cents: 250 },
  { name: "Garlic", cents: 180 },
  { name: "Seed potatoes", cents: 1200 },
];
const euros = new Intl.NumberFormat("en", { style: "currency", currency: "EUR" });

const page = await prepareFile<{ query: string; items: Item[] }>(new URL("shop.html.sc", import.meta.url), {
  vars: { money: (cents: number): string => euros.format(cents / 100) },
});

Deno.serve({ hostname: "127.0.0.1", port: Number(Deno.args[0] ?? 8000) }, async (request) => {
  const query = new URL(request.url).searchParams.get("q") ?? "";
  const items = ITEMS.filter(({ name }) => name.toLowerCase().includes(query.toLowerCase()));
  return new Response(await page({ query, items }), { headers: { "content-type": "text/html; charset=utf-8" } });
});

// The service worker. It keeps one build whole, so that the site works with no network.

declare const self: ServiceWorkerGlobalScope;
declare const BUILD: string;
declare const FILES: string[];

const PATIENCE_MS = 3000;
const SITE = self.registration.scope;
const CACHE = `qmlprove ${SITE} ${BUILD}`;

async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll([new Request("index.html", { cache: "reload" }), ...FILES]);
  await self.skipWaiting();
}

async function dropOtherBuilds(): Promise<void> {
  for (const name of await caches.keys()) {
    if (name.startsWith(`qmlprove ${SITE} `) && name !== CACHE) await caches.delete(name);
  }
  await self.clients.claim();
  for (const page of await self.clients.matchAll()) page.postMessage(BUILD);
}

function cached(request: RequestInfo): Promise<Response | undefined> {
  return caches.match(request, { cacheName: CACHE, ignoreVary: true });
}

/** The page comes from the network if it can, since it names the newest build. */
async function page(request: Request): Promise<Response> {
  const fresh = fetch(request, { cache: "no-cache" });
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fresh, late]).catch(() => undefined);
  return response && response.status < 400 ? response : ((await cached("index.html")) ?? fresh);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(dropOtherBuilds()));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  const address = request.url.replace(/[?#].*/, "");
  if (address === SITE || address === `${SITE}index.html`) {
    event.respondWith(page(request));
  } else if (address.startsWith(`${SITE}${BUILD}/`)) {
    event.respondWith(cached(request).then((response) => response ?? fetch(request)));
  }
});

export {};

// What the browser remembers. It may refuse to remember anything, and the console still works.

function stored(area, name) {
  const key = `flexengine.${name}`;
  let value = null;
  try {
    value = window[area].getItem(key);
  } catch {
    // Storage is blocked.
  }
  return {
    get: () => value,
    set(latest) {
      value = latest;
      try {
        if (latest === null) window[area].removeItem(key);
        else window[area].setItem(key, latest);
      } catch {
        // The value lasts until the page is reloaded.
      }
    },
  };
}

// The token lasts only as long as its tab, so two tabs can be two accounts.
export const savedToken = stored("sessionStorage", "token");
export const savedTheme = stored("localStorage", "theme");
export const savedNotice = stored("sessionStorage", "notice");
export const savedDirections = stored("localStorage", "strategy-directions");
export const savedBell = stored("localStorage", "bell");

// The libraries of vendor/, which index.html loads. Whatever goes into an `html` template is shown as text.
export const { h, render } = window.preact;
export const { useEffect, useLayoutEffect, useMemo, useRef, useState } = window.preactHooks;
export const { uPlot } = window;
export const html = window.htm.bind(h);

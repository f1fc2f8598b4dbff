// A cited anchor may lie in a folded list, which not every browser opens by itself.
"use strict";

function unfoldTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  const folded = target?.closest("details:not([open])");
  if (folded) {
    folded.open = true;
    target.scrollIntoView();
  }
}

addEventListener("DOMContentLoaded", unfoldTarget);
addEventListener("hashchange", unfoldTarget);

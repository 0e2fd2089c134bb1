"use strict";
const slider = document.getElementById("courant");

function show() {
  document.querySelector("output").value = slider.value;
  for (const frame of document.querySelectorAll("[data-c]")) {
    const isChosen = Math.abs(frame.dataset.c - slider.value) < slider.step / 2;
    frame.classList.toggle("shown", isChosen);
  }
}

slider.addEventListener("input", show);
slider.disabled = false;
show();

// Replaces a still figure by sliders that switch between states computed by the package.
"use strict";

function explore(source) {
  const data = JSON.parse(source.textContent);
  const figure = source.closest("figure");
  const panel = Object.assign(document.createElement("div"), { className: "lf-explorer" });
  const chart = Object.assign(document.createElement("div"), { className: "lf-chart" });
  chart.setAttribute("role", "img");
  chart.setAttribute("aria-label", figure.querySelector("img").alt);
  const readout = Object.assign(document.createElement("p"), { className: "lf-readout" });
  readout.setAttribute("aria-live", "polite");
  panel.append(chart, readout);

  const controls = data.sliders.map((slider) => {
    const label = document.createElement("label");
    const text = document.createElement("span");
    const input = Object.assign(document.createElement("input"), {
      type: "range", min: 0, max: slider.values.length - 1, value: slider.start, oninput: draw,
    });
    label.append(text, input);
    panel.append(label);
    return { slider, text, input };
  });

  function draw() {
    let state = 0;
    for (const { slider, text, input } of controls) {
      state = state * slider.values.length + input.valueAsNumber;
      text.textContent = slider.label.replace(",", `: ${slider.values[input.valueAsNumber]}`);
      input.setAttribute("aria-valuetext", text.textContent);
    }
    readout.textContent = data.readouts[state];
    const traces = data.states[state].map((y, index) => ({
      x: data.x, y, name: data.names[index], mode: "lines",
      line: {
        color: data.colours[index], width: data.widths[index],
        dash: ["solid", "dash", "dashdot"][index % 3],
      },
    }));
    const axis = (text) => ({ title: { text }, fixedrange: true, gridcolor: "#8884", zerolinecolor: "#888" });
    Plotly.react(chart, traces, {
      hovermode: "x unified",
      xaxis: axis(data.xLabel),
      yaxis: { ...axis(data.yLabel), type: data.yType, range: [...data.yRange], ...(data.yType === "log" && { dtick: "D2" }) },
      legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
      font: { color: getComputedStyle(panel).color, size: 13 },
      hoverlabel: { bgcolor: getComputedStyle(document.body).backgroundColor },
      margin: { l: 55, r: 10, t: 30, b: 50 },
      paper_bgcolor: "transparent",
      plot_bgcolor: "transparent",
    }, { displayModeBar: false, responsive: true });
  }

  figure.prepend(panel);
  figure.classList.add("lf-live");
  draw();
  new MutationObserver(draw).observe(document.documentElement, { attributeFilter: ["data-theme"] });
}

document.querySelectorAll("script.lf-states").forEach(explore);

// Under its place's heading an option shows only its disease. It is read out, and found, in full.
window.dashMantineFunctions = window.dashMantineFunctions || {};

window.dashMantineFunctions.regionOption = ({ option }, brief) =>
  window.React.createElement("span", { "aria-label": option.label }, brief[option.value] ?? option.label);

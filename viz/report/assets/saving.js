// Saves the scenario files that the page carries.

for (const button of document.querySelectorAll("button.save")) {
  button.addEventListener("click", (event) => {
    event.preventDefault();
    const text = button.closest("details").querySelector("pre").textContent;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([text], { type: "application/toml" }));
    link.download = button.dataset.name;
    link.click();
  });
}

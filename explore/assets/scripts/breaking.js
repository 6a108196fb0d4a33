// Break it: the outage of the chosen asset.

/** An outage that moves to another asset keeps its dials. */
function breakIt({ asset, outage: lever }) {
  const dials = { ...openingDials(lever), ...wanted.outage?.dials };
  want({ outage: { asset, dials, alone: wanted.outage?.alone ?? true } });
  drawBreak();
  byId("break").querySelector("input").focus();
}

function drawBreak() {
  const { asset, outage: lever, has_others } = form;
  const { outage } = wanted;
  if (!asset) {
    const choices = path.views.length > 1 ? "site, a stage or a lane" : "supplier or a lane";
    const rank = () => {
      goTo("ask");
      byId("rank").focus();
      byId("rank").click();
    };
    return redraw(
      byId("break"),
      html("h2", {}, "What fails?"),
      note(`Click a ${choices} on the graph, or find it by name above the graph.`),
      opened.asks.includes("stress") && button("Not sure? Rank all closures", rank),
    );
  }
  if (!lever) {
    const text =
      "In this kind of scenario, this cannot fail. Choose a supplier that can, or go on to Mend.";
    return redraw(byId("break"), note(text));
  }
  if (!isSame(outage?.asset, asset)) {
    return redraw(
      byId("break"),
      button(lever.label + (outage ? " instead" : ""), () => breakIt(form), {
        class: "main",
        id: "break-it",
      }),
      note(lever.note),
    );
  }
  const alter = (change) => want({ outage: { ...outage, ...wanted.outage, ...change } });
  redraw(
    byId("break"),
    sliders("outage", lever, { ...openingDials(lever), ...outage.dials }, (dials) =>
      alter({ dials }),
    ),
    has_others &&
      tick("alone", "Leave out the chain's other disruptions", outage.alone, (alone) =>
        alter({ alone }),
      ),
    note(lever.note),
    button(
      "Mend it →",
      () => {
        goTo("mend");
        byId("to-mend").focus();
      },
      { name: "on" },
    ),
  );
}

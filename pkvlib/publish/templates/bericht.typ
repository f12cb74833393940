// The look of the PDF. The text is 468 pt wide: 52 em of the tables' 9 pt type.
#let ink = rgb("#1f4e79")
#let faint = rgb("#5f6b76")
#let tones = (erfuellt: rgb("#1b7a4b"), verletzt: rgb("#b3261e"), hinweis: rgb("#9a6700"), nicht_geprueft: faint)

#let bericht(title: "", name: "", company: "", notice: "", region: "DE", facts: (), signers: (), body) = {
  set document(title: title + ": " + name, author: if company == "" { () } else { company })
  set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, lang: "de", region: region)
  set par(justify: true, linebreaks: "simple", spacing: 0.95em, leading: 0.58em)
  set page(paper: "a4", margin: (x: (595.28pt - 468pt) / 2, top: 72pt, bottom: 66pt))
  set heading(numbering: none)
  show heading: set text(fill: ink, hyphenate: false)
  show heading: set par(justify: false)
  show heading.where(level: 1): set text(size: 17pt)
  show heading.where(level: 1): set block(above: 2.4em, below: 1em)
  show heading.where(level: 2): set text(size: 12.5pt)
  show heading.where(level: 2): set block(above: 1.6em, below: 0.8em)
  show raw: set text(font: ("DejaVu Sans Mono", "DejaVu Sans"))

  page({
    set par(justify: false)
    text(13pt, fill: faint, company)
    v(1fr)
    text(26pt, fill: ink, weight: "bold", title)
    v(-8pt)
    line(length: 100%, stroke: 1pt + ink)
    text(19pt, name)
    v(18pt)
    grid(columns: (auto, 1fr), column-gutter: 18pt, row-gutter: 9pt,
      ..facts.map(((label, value)) => (text(fill: faint, label), value)).flatten())
    if notice != "" {
      v(14pt)
      block(inset: 9pt, stroke: 0.7pt + tones.hinweis, width: 100%, text(fill: tones.hinweis, notice))
    }
    v(2fr)
    grid(columns: (1fr, 1fr), column-gutter: 36pt, ..signers.map(signer => block(
      width: 100%, stroke: (top: 0.5pt + faint), inset: (top: 5pt), text(9pt, fill: faint)[Ort, Datum, #signer])))
  })

  let running = if name.clusters().len() > 70 { name.clusters().slice(0, 68).join() + " …" } else { name }
  set page(
    header: text(8.5pt, fill: faint, grid(columns: (auto, 1fr), gutter: 12pt, align: (left, right), title, running)),
    footer: text(8.5pt, fill: faint)[#notice #h(1fr) Seite #context counter(page).display()],
  )
  show outline.entry.where(level: 1): set text(weight: "bold")
  show outline.entry.where(level: 1): set block(above: 1.1em)
  outline(title: "Inhalt", depth: 2, indent: 1.9em)
  body
}

#let section(level, number, body) = {
  // The summary has a page of its own. A later chapter starts a new one only where little of the page is left.
  if level == 1 {
    if number in ("", "1") { pagebreak(weak: true) } else {
      block(breakable: false, height: 220pt, above: 0pt, below: 0pt)
      v(-220pt)
    }
  }
  let room = if level == 1 { 1.9em } else if level == 2 { 2.5em } else { 3.1em }
  heading(level: level, if number == "" { body } else [#box(width: room, number + " ")#body])
}

#let unit(body) = block(sticky: true, above: 1.3em, below: 0.7em, width: 100%, stroke: (bottom: 0.4pt + ink.lighten(55%)),
  inset: (bottom: 3pt), text(9.5pt, fill: ink, weight: "bold", body))

// A formula that is too wide is scaled down, never cut.
#let formula(body, tag) = block(width: 100%, breakable: false, context {
  let (room, width) = (if tag == "" { 468pt } else { 410pt }, measure(body).width)
  align(center, if width > room { scale(room / width * 100%, reflow: true, box(width: width, body)) } else { body })
  if tag != "" { place(right + horizon)[(#tag)] }
})

#let finding(status, word, head, body) = block(
  width: 100%, breakable: false, above: 7pt, below: 7pt, inset: (x: 7pt, y: 5pt),
  fill: tones.at(status).lighten(93%), stroke: (left: 2pt + tones.at(status)),
  {
    set text(9.5pt)
    set par(justify: false)
    grid(columns: (64pt, 1fr), text(fill: tones.at(status), weight: "bold", word), [#strong(head) #body])
  },
)

#let remark(title, body) = block(width: 100%, inset: 9pt, fill: ink.lighten(94%), {
  if title != [] { block(sticky: true, text(fill: ink, strong(title))) }
  body
})

#let verbatim(body) = block({
  set par(justify: false)
  raw(body, block: true)
})

#let caption(label, body) = text(9.5pt)[#text(fill: ink, strong(label)) #h(0.3em) #body]
#let footnote(note) = if note != none { block(above: 6pt, text(8.5pt, fill: faint, note)) }

#let picture(label, title, note, data, format) = block(breakable: false, above: 1.2em, below: 1.3em, {
  set par(justify: false)
  image(data, format: format, width: if format == "svg" { 100% } else { auto })
  block(above: 4pt, caption(label, title))
  footnote(note)
})

#let tabular(label, title, note, widths, sides, header, cells, total: false, breakable: true) = block(
  breakable: breakable, above: 1.3em, below: 1.3em,
  {
    set par(justify: false, leading: 0.45em)
    if not breakable { block(below: 6pt, caption(label, title)) }
    // A long table repeats its caption, with its header, on every page.
    let top = if breakable { (table.cell(colspan: widths.len(), align: left, inset: (x: 0pt, bottom: 6pt), caption(label, title)),) } else { () }
    set text(9pt, number-width: "tabular")
    let last = cells.len() - widths.len()
    let body = if total and last >= 0 {
      (..cells.slice(0, last), table.hline(stroke: 0.4pt + ink), ..cells.slice(last).map(strong))
    } else { cells }
    table(
      columns: widths, align: sides, stroke: none, inset: (x: 4pt, y: 3.3pt),
      fill: (_, y) => if y > top.len() and calc.even(y - top.len()) { ink.lighten(94%) },
      table.header(
        ..top,
        table.hline(stroke: 0.8pt + ink),
        ..header.zip(sides).map(((cell, side)) => table.cell(align: side + bottom, strong(cell))),
        table.hline(stroke: 0.4pt + ink),
      ),
      ..body,
      table.hline(stroke: 0.8pt + ink),
    )
    footnote(note)
  },
)

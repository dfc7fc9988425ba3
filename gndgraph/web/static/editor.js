// The editor for queries: CodeMirror, with completion for the site's prefixes and terms.
import * as cm from "./vendor/codemirror.js";

const KEYWORDS = `SELECT DISTINCT WHERE OPTIONAL FILTER UNION MINUS BIND VALUES PREFIX CONSTRUCT DESCRIBE ASK GROUP ORDER BY
  HAVING LIMIT OFFSET DESC EXISTS NOT COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT STR LANG CONTAINS STRSTARTS REGEX REPLACE
  CONCAT COALESCE BOUND YEAR`.split(/\s+/);

function completions(context, { terms, prefixes }) {
  const word = context.matchBefore(/[?$]?[\w-]*:?[\w-]*/);
  const before = context.state.sliceDoc(context.state.doc.lineAt(context.pos).from, word.from);
  const isInText = /["'#]|<\S*$/.test(before.replace(/"[^"]*"|'[^']*'|<\S*>/g, ""));
  if (isInText || !(word.text || context.explicit)) return null;
  const text = context.state.doc.toString();
  const offer = (options, from = word.from) => ({ from, options, validFor: /^[?$]?[\w-]*$/ });
  if (/^[?$]/.test(word.text)) {
    const others = text.slice(0, word.from) + text.slice(context.pos);
    return offer([...new Set(others.match(/[?$]\w+/g))].map((label) => ({ label })));
  }
  if (/PREFIX\s+$/i.test(before)) return offer(Object.entries(prefixes).map(([name, iri]) => ({ label: `${name}: <${iri}>` })));
  if (word.text.includes(":")) {
    // A query may give a namespace another prefix, or a prefix another namespace.
    const [prefix] = word.text.split(":");
    const iri = text.match(new RegExp(`PREFIX\\s+${prefix}:\\s*<([^>]*)>`, "i"))?.[1] ?? prefixes[prefix];
    const known = Object.keys(prefixes).filter((name) => prefixes[name] === iri).flatMap((name) => Object.entries(terms[name]));
    const isEnglish = document.documentElement.lang === "en";
    return offer(known.map(([label, info]) => ({ label, info: (isEnglish && info) || undefined })), word.from + prefix.length + 1);
  }
  return offer([
    ...Object.entries(prefixes).map(([name, detail]) => ({ label: `${name}:`, detail })),
    ...KEYWORDS.map((label) => ({ label })),
  ]);
}

export function editorFor(textarea, settings, { onChange, onRun }) {
  const view = new cm.EditorView({
    doc: textarea.value,
    extensions: [
      cm.lineNumbers(), cm.history(), cm.bracketMatching(), cm.EditorView.lineWrapping,
      cm.StreamLanguage.define(cm.sparql), cm.syntaxHighlighting(cm.classHighlighter),
      cm.autocompletion({
        override: [(context) => completions(context, settings)],
        icons: false,
        activateOnCompletion: ({ label }) => label.endsWith(":"),
      }),
      cm.keymap.of([
        { key: "Mod-Enter", run: () => Boolean(onRun()) }, { key: "Tab", run: cm.acceptCompletion },
        ...cm.defaultKeymap, ...cm.historyKeymap,
      ]),
      cm.EditorView.cspNonce.of(settings.nonce),
      cm.EditorView.contentAttributes.of({ "aria-label": settings.words.label, tabindex: 0 }),
      cm.EditorState.phrases.of({ Completions: settings.words.completions }),
      cm.EditorView.updateListener.of((update) => update.docChanged && onChange()),
    ],
  });
  textarea.replaceWith(view.dom);

  // The parser stops at a mistake or just after it, so the mark covers the word that touches that place.
  function wordAt(number, column) {
    const line = view.state.doc.line(Math.min(number, view.state.doc.lines));
    const at = [...line.text].slice(0, column - 1).join("").length;
    const words = [...line.text.matchAll(/\S+/g)];
    const word = words.findLast((each) => each.index <= at) ?? words[0];
    return word ? { from: line.from + word.index, to: line.from + word.index + word[0].length } : { from: line.from, to: line.from };
  }

  return {
    get text() { return view.state.doc.toString(); },
    set text(insert) { view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } }); },
    unmark() { view.dispatch(cm.setDiagnostics(view.state, [])); },
    mark(line, column, message) {
      const { from, to } = wordAt(line, column);
      view.dispatch(cm.setDiagnostics(view.state, [{ from, to, message, severity: "error" }]), { effects: cm.EditorView.scrollIntoView(from) });
    },
    goTo(line, column) {
      view.dispatch({ selection: { anchor: wordAt(line, column).from }, scrollIntoView: true });
      view.focus();
    },
  };
}

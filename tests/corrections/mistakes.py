"""Records with one mistake each, and what the guides make of them."""

HESSE, ADEL = "100 Hesse, Hermann", "550 !040004643!Adel$4obin"
FAMILY = "550 !040163970!Familie$4obin"

CORRECTED = [
    ("numbering-form", "100 $PFriedrich$n2$lPreußen, König", "100 $PFriedrich$nII.$lPreußen, König"),
    ("numbering-form", "100 $PLudwig$nxiv$lFrankreich, König", "100 $PLudwig$nXIV.$lFrankreich, König"),
    ("numbering-position", "100 $POtto I.$lBayern, König", "100 $POtto$nI.$lBayern, König"),
    ("kinship-term-position", "100 Saur, Karl Otto, Jr.", "100 Saur, Karl Otto$lJr."),
    ("kinship-term-position", "100 King Jr., Martin Luther", "100 King, Martin Luther$lJr."),
    ("kinship-term-position", "100 Ford, Henry$nII.", "100 Ford, Henry$lII."),
    ("prefix-position", "100 von Humboldt, Alexander", "100 Humboldt, Alexander$cvon"),
    ("prefix-position", "100 Beethoven, Ludwig van", "100 Beethoven, Ludwig$cvan"),
    ("prefix-position", "100 Münchhausen, Börries von", "100 Münchhausen, Börries$cvon"),
    ("prefix-position", "100 Kleist, Heinrich$lvon", "100 Kleist, Heinrich$cvon"),
    ("epithet-position", "100 $PWalther von der Vogelweide", "100 $PWalther$lvon der Vogelweide"),
    ("name-punctuation", "100 Müller,Herta", "100 Müller, Herta"),
    ("forename-ellipsis", "100 Müller, ...", "100 $PMüller"),
    ("surname-only-variant", "100 $PSeuss$lDr.", "100 $PSeuss$lDr.\n400 $PDr. Seuss"),
    ("dates-in-name", f"{HESSE}$l1877-1962", f"{HESSE}\n548 1877$b1962$4datl"),
    ("variant-code", f"{HESSE}\n400 Sinclair, Emil$4NAFR", f"{HESSE}\n400 Sinclair, Emil$4nafr"),
    ("variant-same", f"{HESSE}\n400 Hesse, Hermann\n400 Gesse, German", f"{HESSE}\n400 Gesse, German"),
    ("duplicate-field", f"{HESSE}\n400 Gesse, German\n400 Gesse, German", f"{HESSE}\n400 Gesse, German"),
    ("life-dates-form", f"{HESSE}\n548 0747$b0814$4datl", f"{HESSE}\n548 747$b814$4datl"),
    ("life-dates-form", f"{HESSE}\n548 427 v. Chr.$b347 v. Chr.$4datl", f"{HESSE}\n548 v427$bv347$4datl"),
    (
        "life-dates-form",
        f"{HESSE}\n548 02.07.1877$b09.08.1962$4datl",
        f"{HESSE}\n548 1877$b1962$4datl\n548 02.07.1877$b09.08.1962$4datx",
    ),
    (
        "exact-date-form",
        f"{HESSE}\n548 1769$b1859$4datl\n548 14.9.1769$b6. Mai 1859$4datx$vlaut NDB",
        f"{HESSE}\n548 1769$b1859$4datl\n548 14.09.1769$b06.05.1859$4datx$vlaut NDB",
    ),
    (
        "exact-dates-need-years",
        f"{HESSE}\n548 02.07.1877$b09.08.1962$4datx",
        f"{HESSE}\n548 1877$b1962$4datl\n548 02.07.1877$b09.08.1962$4datx",
    ),
    ("country-code-value", f"043 DE;ch\n{HESSE}", f"043 XA-DE;XA-CH\n{HESSE}"),
    ("country-code-value", f"043 XA-DE, XA-CH\n{HESSE}", f"043 XA-DE;XA-CH\n{HESSE}"),
    ("language-code", f"{HESSE}\n377 deu;it", f"{HESSE}\n377 ger;ita"),
    ("gender-code", "100 Müller, Herta\n375 w", "100 Müller, Herta\n375 f"),
    ("entity-code", f"008 PIZ\n{HESSE}", f"008 piz\n{HESSE}"),
    ("url-form", f"{HESSE}\n670 Archiv$uhttp:/example.org/?a|b&c", f"{HESSE}\n670 Archiv$uhttp://example.org/?a%7Cb&c"),
    ("relation-code-unknown", f"{HESSE}\n551 Calw$4Ortg", f"{HESSE}\n551 Calw$4ortg"),
    ("relation-code-unknown", f"{HESSE}\n548 1877$b1962$4dat1", f"{HESSE}\n548 1877$b1962$4datl"),
    ("kinship-code", f"{HESSE}\n500 Hesse, Ninon$4rela$vEhefrau", f"{HESSE}\n500 Hesse, Ninon$4bezf$vEhefrau"),
    ("ruler-name-form", "008 pik\n100 $PHaakon$nVII.$lKönig, Norwegen", "008 pik\n100 $PHaakon$nVII.$lNorwegen, König"),
    (
        "bishop-see",
        "100 $PAdalbert$nI.$lErzbischof von Bremen\n550 Bischof$4berc",
        "100 $PAdalbert$nI.$lBremen, Erzbischof\n550 Bischof$4berc",
    ),
    ("prince-bishop-title", "100 $PUlrich$lReichenau, Fürstabt", "100 $PUlrich$lReichenau, Abt\n550 Abt$4berc"),
    (
        "noble-title-relation",
        "100 Dönhoff, Marion$lGräfin",
        f"100 Dönhoff, Marion$lGräfin\n550 Gräfin$4adel\n{ADEL}",
    ),
    (
        "noble-prefix-in-title",
        f"100 Trenck, Friedrich$cvon der$lFreiherr\n550 Freiherr$4adel\n{ADEL}",
        f"100 Trenck, Friedrich$lFreiherr von der\n550 Freiherr$4adel\n{ADEL}",
    ),
    (
        "saint-order",
        "100 $PPaulus$lHeiliger, Apostel\n550 Heiliger$4obin\n550 Apostel$4berc",
        "100 $PPaulus$lApostel, Heiliger\n550 Heiliger$4obin\n550 Apostel$4berc",
    ),
    (
        "saint-exception",
        "100 $PPius$nX.$lPapst, Heiliger\n550 Heiliger$4obin\n550 Papst$4obin",
        "100 $PPius$nX.$lPapst\n400 $PPius$nX.$lPapst, Heiliger\n550 Heiliger$4obin\n550 Papst$4obin",
    ),
    ("blessed-in-name", "100 Kolping, Adolph$lSeliger", "100 Kolping, Adolph\n550 Seliger$4obin"),
    (
        "god-designation",
        "008 pxg\n100 $PHera$lGottheit\n375 f\n550 Göttin$4obin",
        "008 pxg\n100 $PHera$lGöttin\n375 f\n550 Göttin$4obin",
    ),
    (
        "family-no-life-dates",
        f"008 pif\n100 $PKarolinger$lDynastie : 751-987\n548 751$b987$4datl\n{FAMILY}",
        f"008 pif\n100 $PKarolinger$lDynastie : 751-987\n548 751$b987$4rela\n{FAMILY}",
    ),
    (
        "family-qualifier-order",
        f"008 pif\n100 $PHahn$lFamilie : Sylt : 20. Jh.\n548 $d20. Jh.$4rela\n{FAMILY}\n551 Sylt$4ortc",
        f"008 pif\n100 $PHahn$lFamilie : 20. Jh. : Sylt\n548 $d20. Jh.$4rela\n{FAMILY}\n551 Sylt$4ortc",
    ),
]
"""Each of these mistakes can be made in every notation."""

CORRECTED_IN_PICA3 = [
    ("name-marks", "100 Kleist, Heinrich <<von>>", "100 Kleist, Heinrich$cvon"),
    ("life-dates-form", f"{HESSE}\n548 1769-1859$4datl", f"{HESSE}\n548 1769$b1859$4datl"),
    ("life-dates-form", f"{HESSE}\n548 1769 – 1859$4datl", f"{HESSE}\n548 1769$b1859$4datl"),
    ("life-dates-form", f"{HESSE}\n548 1954-$4datl", f"{HESSE}\n548 1954$4datl"),
    ("life-dates-form", f"{HESSE}\n548 -593$4datl", f"{HESSE}\n548 $b593$4datl"),
    ("exact-dates-need-years", f"{HESSE}\n548 1877$b1962$4datx", f"{HESSE}\n548 1877$b1962$4datl"),
    (
        "exact-date-form",
        f"{HESSE}\n548 1877$b1962$4datl\n548 1877-07-02$b1962-08-09$4datx",
        f"{HESSE}\n548 1877$b1962$4datl\n548 02.07.1877$b09.08.1962$4datx",
    ),
    ("variant-code", "100 Mann, H.\n400 Mann, Heinrich$navo", "100 Mann, H.\n400 Mann, Heinrich$4navo"),
    ("numbering-position", "100 $POtto$lBayern, König$nI.", "100 $POtto$nI.$lBayern, König"),
    ("numbering-position", "100 $POtto$lI., Bayern, König", "100 $POtto$nI.$lBayern, König"),
    ("prefix-form", "100 Saur, Karl Otto$cJr.", "100 Saur, Karl Otto$lJr."),
    (
        "exact-dates-agree",
        f"{HESSE}\n548 1877$4datl\n548 02.07.1877$b09.08.1962$4datx",
        f"{HESSE}\n548 1877$b1962$4datl\n548 02.07.1877$b09.08.1962$4datx",
    ),
    ("life-dates-form", f"{HESSE}\n548 *1877$b†1962$4datl", f"{HESSE}\n548 1877$b1962$4datl"),
    (
        "title-position",
        f"100 Dönhoff, Marion Gräfin\n550 Gräfin$4adel\n{ADEL}",
        f"100 Dönhoff, Marion$lGräfin\n550 Gräfin$4adel\n{ADEL}",
    ),
    ("field-unknown", "100 $PKarl$Ider Große", "100 $PKarl$lder Große"),
    ("subfield-repeated", "100 $PLudwig$nII.$lBayern$lKönig", "100 $PLudwig$nII.$lBayern, König"),
    ("field-repeated", f"043 XA-DE\n043 XA-CH\n{HESSE}", f"043 XA-DE;XA-CH\n{HESSE}"),
]

LEFT = [
    ("country-code", HESSE),
    ("country-code-value", f"043 XB-CH\n{HESSE}"),
    ("country-code-value", f"043 UK\n{HESSE}"),
    ("country-code-value", f"043 Deutschland\n{HESSE}"),
    ("language-code", f"{HESSE}\n377 se"),
    ("gender-code", f"{HESSE}\n375 1"),
    ("numbering-form", "100 $PHeinrich$n1l$lBayern, Herzog"),
    ("prefix-position", "100 Von Braun, Wernher"),
    ("personal-name-inverted", "100 $PAugustinus, Aurelius"),
    ("dates-in-name", "100 $PKarl$nV.$lSpanien, König, 1516-1556"),
    ("life-dates-form", f"{HESSE}\n548 1769-99$4datl"),
    ("life-dates-form", f"{HESSE}\n548 1470$b1527/1528$4datl"),
    ("life-dates-form", f"{HESSE}\n548 1928$b0991$4datl"),
    ("life-dates-form", f"{HESSE}\n548 ca. 1875$b1956$4datl"),
    ("exact-date-form", f"{HESSE}\n548 1769$b1859$4datl\n548 14.9.69$4datx"),
    ("exact-date-form", f"{HESSE}\n548 1769$b1859$4datl\n548 31.2.1769$4datx"),
    ("exact-date-form", f"{HESSE}\n548 1769$b1859$4datl\n548 5/6/1769$4datx"),
    ("exact-dates-need-years", f"{HESSE}\n548 02.07.1877$b09.08.1962$4datx\n548 02.07.1878$b09.08.1962$4datx"),
    ("exact-dates-agree", f"{HESSE}\n548 1877$b1962$4datl\n548 02.07.1878$b09.08.1962$4datx"),
    ("life-dates-once", f"{HESSE}\n548 1877$b1962$4datl\n548 1878$b1962$4datl"),
    ("relation-code-unknown", f"{HESSE}\n548 1877$b1962$4datb"),
    ("occupation-once", f"{HESSE}\n550 Schriftsteller$4berc\n550 Maler$4berc"),
    ("real-name-needs-pseudonym", "008 piz\n100 $PNovalis\n400 Hardenberg, Friedrich$cvon$4nawi"),
    ("god-designation", "008 pxg\n100 $PPoseidon"),
    ("family-type", "008 pif\n100 $PKarolinger$l751-987\n548 751$b987$4rela"),
    ("variant-same", f"{HESSE}\n400 Hesse, Hermann$qKarl"),
    ("field-repeated", "100 Mann, Thomas\n100 Mann, Katia\n377 ger\n377 eng"),
    ("identifier", f"{HESSE}\n500 !118540239!Goethe, Johann Wolfgang$cvon$4beza"),
    ("url-form", f"{HESSE}\n670 Homepage$uhttp://example.org/, Wikipedia"),
]
"""More than one right record can have been meant."""

HAHN = "008 pif\n100 $PHahn$lFamilie : 20. Jh."
IN_CURRENT = [
    ("preferred-name", f"{HESSE}\n{HESSE}", HESSE),
    ("occupation-once", f"{HESSE}\n550 Maler$4berc\n550 Maler$4berc", "550 Maler$4berc"),
    ("record-code", f"011 F\n{HESSE}", "011 f"),
    ("external-identifier", f"024 wikidata: q25973\n{HESSE}", "024 wikidata: Q25973"),
    ("source-wording", f"{HESSE}\n670 Internet$uhttps://example.org/", "670 $uhttps://example.org/"),
    ("script-code", f"{HESSE}\n400 $T01$Ucyrl$LRUS%%Гессе, Герман", "400 $T01$UCyrl$Lrus%%Гессе, Герман"),
    ("personal-name-inverted", "100 $PPius, Papst$nIX.\n550 Papst$4obin", "100 $PPius$nIX.$lPapst"),
    ("title-missing", "100 $PPius$nIX.\n550 Papst$4obin", "100 $PPius$nIX.$lPapst"),
    (
        "life-dates-once",
        f"{HESSE}\n548 1877$b1962$4datl\n548 02.07.1877$b09.08.1962$4datl",
        "548 02.07.1877$b09.08.1962$4datx",
    ),
    ("relation-code-missing", f"{HESSE}\n500 Hesse, Ninon$vEhefrau", "500 Hesse, Ninon$4bezf$vEhefrau"),
    ("family-type", f"{HAHN}\n400 $PHaan", "400 $PHaan$lFamilie"),
    ("family-date-in-name", "008 pif\n100 $PHahn$lFamilie\n548 $d20. Jh.$4rela", "100 $PHahn$lFamilie : 20. Jh."),
    ("family-place-relation", f"{HAHN} : Sylt\n551 Sylt$4rela", "551 Sylt$4ortc"),
    ("family-member-relation", f"{HAHN} : Hahn, Otto, 1879-1968\n500 Hahn, Otto$4rela", "500 Hahn, Otto$4mitg"),
    (
        "heading-dates",
        "100 $p Hesse, Hermann $d 01877-1962\n548 $a 1877-1962 $4 datl",
        "100 $p Hesse, Hermann $d 1877-1962",
    ),
]
"""With the field that each finding offers, for the rules whose own wrong example needs a person."""

KOLPING, HERA = "100 Kolping, Adolph", "008 pxg\n100 $PHera"
PROPOSED = [
    ("name-capitals", "100 DROSTE-HÜLSHOFF, ANNETTE$cvon", ["100 Droste-Hülshoff, Annette$cvon"]),
    (
        "ruler-name-german",
        "008 pik\n100 $PLouis$nXIV.$lFrankreich, König",
        ["100 $PLudwig$nXIV.$lFrankreich, König\n400 $PLouis$nXIV.$lFrankreich, König"],
    ),
    ("country-code-state", f"043 XA-DE;XA-DE-BW\n{HESSE}", ["043 XA-DE"]),
    ("kinship-code", f"{HESSE}\n500 Hesse, Ninon$4beza$vEhefrau", ["500 Hesse, Ninon$4bezf$vEhefrau"]),
    ("designation-code", "008 piz\n100 Granger, Hermione$lFiktive Gestalt\n550 Hexe$4obin", ["008 pxl"]),
    (
        "saint-in-name",
        "100 Stein, Edith\n548 1891$b1942$4datl\n550 Heilige$4obin",
        ["100 Stein, Edith$lHeilige", "− 550 Heilige$4obin"],
    ),
    ("saint-class", "100 $PKabir$lHeiliger", ["550 Heiliger$4obin", "100 $PKabir"]),
    (
        "blessed-in-name",
        f"{KOLPING}$lSeliger, Heiliger\n550 Heiliger$4obin",
        [f"{KOLPING}$lHeiliger\n550 Seliger$4obin"],
    ),
    ("god-designation", f"{HERA}\n550 Mythos$4obin", ["100 $PHera$lGott", "100 $PHera$lGöttin"]),
    ("spirit-designation", "008 pxs\n100 $PRodolpho", ["100 $PRodolpho$lGeist"]),
    ("fictional-designation", "008 pxl\n100 Holmes, Sherlock", ["100 Holmes, Sherlock$lFiktive Gestalt"]),
    ("scripture-dates", "100 $PMarkus$lEvangelist\n548 $d1. Jh.$4datl", ["548 $d1. Jh.$4datw"]),
    ("prefix-position", "100 Von Braun, Wernher", ["100 Braun, Wernher$cvon"]),
    ("fuller-name-code", "100 Mann, H.\n400 Mann, Heinrich", ["400 Mann, Heinrich$4navo"]),
    ("subfield-missing", f"{HESSE}\n678 Schriftsteller und Maler", ["678 $bSchriftsteller und Maler"]),
    ("relation-code-missing", f"{HESSE}\n550 Adel", ["550 Adel$4obin"]),
    ("occupation-once", f"{HESSE}\n550 Dichter$4berc\n550 Maler$4berc", ["550 Maler$4beru", "550 Dichter$4beru"]),
    (
        "exact-dates-agree",
        f"{HESSE}\n548 1877$b1962$4datl\n548 02.07.1878$b09.08.1962$4datx",
        ["548 1878$b1962$4datl", "548 02.07.1877$b09.08.1962$4datx"],
    ),
    (
        "noble-title-relation",
        f"100 Dönhoff, Marion$lGräfin\n550 Freiin$4adel\n{ADEL}",
        ["550 Gräfin$4adel", "550 Gräfin$4adel\n− 550 Freiin$4adel", "100 Dönhoff, Marion$lFreiin"],
    ),
    ("family-name-form", "008 pif\n100 Hahn", ["100 $PHahn"]),
    ("family-place-relation", f"{HAHN} : Sylt\n551 Sylt$4rela\n551 Kiel$4ortc", ["551 Sylt$4ortc\n551 Kiel$4rela"]),
]
"""Each of these corrections chooses between facts. All answers are listed."""

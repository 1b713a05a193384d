"""Every row of the table, in both directions. The expected values are model-labelled, from the
Formatkonkordanz, DNB's field directory and the mapping guide."""

import pytest

import gndconv
from gndconv.concordance import load

from support import lines, pica_lines, record, rules, to_marc, to_pica

LOCAL = "$5DE-1$CX", "$95:DE-1$9C:X"
SCRIPT = "$T01$UCyrl$Lrus%%", "$9U:Cyrl$9L:rus"
WORK = "$f1900$hTon$lger$mVl$n2$oarr$pTeil$rC-Dur$sAuszug$xUnter"
TITLE = "$f1900$mVl$oarr$pTeil$rC-Dur$sAuszug$xUnter$gZusatz"
# By the end of the tag: the name in PICA3, indicators, the name in MARC, the relator's code.
NAMES = {
    "00": (
        "Berg, Eva$cvon$nII.$lGräfin$xUnter",
        "1#",
        "Berg, Eva <<von>>$bII.$cGräfin$xUnter",
        "e",
    ),
    "10": ("Der @Rat$bDas @Amt$n2$xUnter", "2#", "<<Der>> Rat$b<<Das>> Amt$n2$xUnter", "e"),
    "11": ("Die @Messe$bRat$n2$d1990$cUlm$xU", "2#", "<<Die>> Messe$eRat$n2$d1990$cUlm$xU", "j"),
    "30": ("Das @Lied" + WORK, "#0", "<<Das>> Lied" + WORK, ""),
    "50": ("Das @Erhabene$xUnter", "##", "<<Das>> Erhabene$xUnter", ""),
    "51": ("Den @Haag$xUnter$zNord", "##", "<<Den>> Haag$xUnter$zNord", ""),
}


def _names():
    for end, (pica3, both, marc, relator) in NAMES.items():
        pica3, marc = pica3 + "$gZusatz", f"$a{marc}$9g:Zusatz"
        relation = "$94:abku$wr$iAbkuerzung" + (f"${relator}Abkuerzung" if relator else "")
        yield f"1{end} {pica3}$vNotiz", f"1{end} {both} {marc}$9v:Notiz"
        yield (
            f"4{end} {SCRIPT[0]}{pica3}$4abku$5DE-1$vNotiz$Z1990$CX",
            f"4{end} {both} {SCRIPT[1]}{marc}{relation}$5DE-1$9v:Notiz$9Z:1990$9C:X",
        )
        for link, number in ("", ""), ("!040651053!", "$0(DE-101)040651053"):
            yield (
                f"5{end} {link}{pica3}$4abku$5DE-1$vNotiz$X1$Y2$Z1990$CX",
                f"5{end} {both} {number}{marc}{relation}$5DE-1$9v:Notiz$9X:1$9Y:2$9Z:1990$9C:X",
            )


def _other_files():
    for tag, pica3, first, marc in (
        ("700", "Berg, Eva$cvon$nII.$lGräfin$tLied" + TITLE, "1", "Berg, Eva <<von>>$bII.$cGräfin"),
        ("710", "Rat$bAmt$n2$tLied" + TITLE, "2", "Rat$bAmt$n2"),
        ("711", "Messe$bRat$n2$d1990$cUlm$tLied" + TITLE, "2", "Messe$eRat$n2$d1990$cUlm"),
        ("730", "Lied" + WORK + "$gZusatz", "#", "Lied" + WORK + "$gZusatz"),
        ("750", "Moor$xUnter$gZusatz", "#", "Moor$xUnter$gZusatz"),
        ("751", "Ulm$xUnter$zNord$gZusatz", "#", "Ulm$xUnter$zNord$gZusatz"),
    ):
        marc += "$tLied" + TITLE if "$t" in pica3 else ""
        link, number = ("!040651053!", "$0(DE-101)040651053") if tag != "730" else ("", "")
        context = ("$CX", "$9C:X") if tag != "730" else ("", "")
        yield (
            f"{tag} {SCRIPT[0]}{link}{pica3}$uhttp://x.org/1$SDLC$0n 1"
            f"$2naf$5DE-1$vNotiz{context[0]}",
            f"{tag} {first}7 {SCRIPT[1]}$a{marc}{number}$0(DLC)n 1$0(uri)http://x.org/1$2naf"
            f"$5DE-1$9v:Notiz{context[1]}",
        )


SKY = "$dE1$eE2$fN1$gN2$jN3$kN4$m05$n06$p1950$r7$s8$t9$x1900$y1950$zMars"
ROWS = [
    *_names(),
    *_other_files(),
    *((f"{tag} $PIda", f"{tag} 0{ind} $aIda") for tag, ind in (("100", "#"), ("400", "#"))),
    *((f"{tag} $PIda", f"{tag} 0{ind} $aIda") for tag, ind in (("500", "#"), ("700", "4"))),
    ("700 $PKarl$nII.$lKönig$tLied$n2$lDeutsch", "700 04 $aKarl$bII.$cKönig$tLied$n2$lDeutsch"),
    ("006 http://d-nb.info/gnd/1-9$vNotiz", "024 7# $ahttp://d-nb.info/gnd/1-9$9v:Notiz$2uri"),
    ("024 isni: 0000 1$vNotiz" + LOCAL[0], f"024 7# $a0000 1$9v:Notiz{LOCAL[1]}$2isni"),
    (
        f"034 agx{SKY}$uhttp://x.org$SDE-2$07$2geo$3Teil$vNotiz{LOCAL[0]}",
        f"034 ## {SKY}$2geo$3Teil$0(DE-2)7$0(uri)http://x.org$9v:Notiz{LOCAL[1]}$9A:agx",
    ),
    ("034 dg1$dE1$eE1$fN1$gN1", "034 #1 $dE1$eE1$fN1$gN1$9A:dg1"),
    ("035 gnd/1-9$vNotiz", "035 ## $a(DE-588)1-9$9v:Notiz"),
    ("039 pnd/19$vzg", "035 ## $z(DE-588a)19$9v:zg"),
    ("039 dma/19", "035 ## $z(DE-101c)19"),
    ("040 $beng$erda$frswk", "040 ## $beng$erda$frswk"),
    ("043 XA-DE;XA-AT" + LOCAL[0], "043 ## $cXA-DE$cXA-AT" + LOCAL[1]),
    ("065 1;2.1$5DE-1", "065 ## $a1$95:DE-1$2sswd\n065 ## $a2.1$95:DE-1$2sswd"),
    *(
        (f"{tag} T2--4897$d2$t2001-01-01$g2002-02-02$vNotiz", f"{tag} 04 $z2$a4897{rest}$222/ger")
        for tag in ("083", "089")
        for rest in ["$9d:2$9t:2001-01-01$9g:2002-02-02$9v:Notiz"]
    ),
    ("148 Geschichte 1900", "148 ## $aGeschichte 1900"),
    ("448 Geschichte 1900", "448 ## $aGeschichte 1900"),
    ("260 !040651053!Weimar$vNotiz", "260 ## $0(DE-101)040651053$aWeimar$9v:Notiz"),
    ("260 Wörterbuch$vf", "260 ## $aWörterbuch$9v:f"),
    ("336 $aSchrift$btxt" + LOCAL[0], f"336 ## $aSchrift$btxt{LOCAL[1]}$2rdacontent"),
    ("337 c$5DE-1", "339 0# $aComputermedien$bc$95:DE-1$2rdamedia"),
    ("338 nc$5DE-1", "339 1# $aBand$bnc$95:DE-1$2rdacarrier"),
    (
        "372 !040379442!Mathematik$whttp://x.org$wBuch$Z1833-1852$vNotiz$5DE-1",
        "372 ## $0(DE-101)040379442$aMathematik$uhttp://x.org$vBuch$s1833$t1852"
        "$9v:Notiz$95:DE-1$2gnd",
    ),
    ("372 Physik$Z1833-", "372 ## $aPhysik$s1833$2gnd"),
    ("375 f$vNotiz$5DE-1$CX", "375 ## $a2$9v:Notiz$5DE-1$9C:X$2iso5218"),
    ("377 ger;lat$5DE-1", "377 #7 $ager$alat$95:DE-1$2iso639-2b"),
    ("380 Drama" + LOCAL[0], f"380 ## $aDrama{LOCAL[1]}$2gnd"),
    ("380 !040128997!Drama", "380 ## $0(DE-101)040128997$aDrama$2gnd"),
    (
        "382 Violine$n2$pViola$s3$vNotiz" + LOCAL[0],
        f"382 ## $aVioline$9n:2$9p:Viola$9s:3$9v:Notiz{LOCAL[1]}$2gnd",
    ),
    ("382 !040197913!Violine", "382 ## $0(DE-101)040197913$aVioline$2gnd"),
    ("383 3$bop. 2$cKV 1" + LOCAL[0], "383 ## $a3$bop. 2$cKV 1" + LOCAL[1]),
    ("384 !040651053!F-Dur" + LOCAL[0], "384 0# $0(DE-101)040651053$aF-Dur" + LOCAL[1]),
    ("384 !19!F-Dur$bG-Dur", "384 0# $0(DE-101)19$aF-Dur\n384 1# $aG-Dur"),
    ("384 F-Dur", "384 0# $aF-Dur"),
    ("384 $bG-Dur", "384 1# $aG-Dur"),
    (
        "548 1$b2$4datb$5DE-1$vNotiz$X1$Y2$Z3$CX",
        "548 ## $a1-2$94:datb$wr$iZeitraum$5DE-1$9v:Notiz$9X:1$9Y:2$9Z:3$9C:X",
    ),
    ("548 $c1781", "548 ## $a1781"),
    ("548 $d16. Jh.", "548 ## $aca. 16. Jh."),
    ("667 Notiz$5DE-1", "667 ## $aNotiz$5DE-1"),
    ("670 Buch$bS. 1$uhttp://x.org" + LOCAL[0], "670 ## $aBuch$bS. 1$uhttp://x.org" + LOCAL[1]),
    ("675 A;B" + LOCAL[0], "675 ## $aA$aB" + LOCAL[1]),
    ("678 Kurz$bLang$uhttp://x.org" + LOCAL[0], "678 ## $aKurz$bLang$uhttp://x.org" + LOCAL[1]),
    ("679 Begriff", "679 ## $aBegriff"),
    ("680 Hinweis$5DE-1$CX", "680 ## $aHinweis$5DE-1$9C:X"),
    ("010 u\n682 !040651053!Ulm$vNotiz", "682 ## $iUmlenkung$0(DE-101)040651053$aUlm$9v:Notiz"),
    ("010 zu\n682 !040651053!Ulm", "682 ## $iUmlenkung$0(DE-101)040651053$aUlm"),
    (
        "010 s\n689 s!040651053!Ulm$vNotiz",
        "682 ## $iAufspaltung-ohne-Umlenkung$0(DE-101)040651053$aUlm$9v:Notiz",
    ),
    ("010 p\n689 p!040651053!Ulm", "682 ## $iAufspaltung-mit-Umlenkung$0(DE-101)040651053$aUlm"),
    ("692 Titel", "692 ## $aTitel"),
    ("901 $z2012-09-24$ba-DE-1$aText", "912 ## $z2012-09-24$ba-DE-1$aText"),
    ("913 $Sest$it$aLied$0123", "913 ## $Sest$it$aLied$0(DE-101c)123"),
]
ROWS_2025 = [
    ("382 Violine$e1$n2$pViola$s3$t4$vNotiz", "382 ## $aVioline$e1$n2$pViola$s3$t4$vNotiz$2gnd"),
    (
        "677 Begriff$uhttp://x.org$vNotiz$5DE-1$CX",
        "677 ## $aBegriff$uhttp://x.org$9v:Notiz$5DE-1$9C:X",
    ),
    (
        "672 Titel$bZusatz$f1900$w(DE-101)1$0(x)2" + LOCAL[0],
        "672 #0 $aTitel$bZusatz$f1900$w(DE-101)1$0(x)2" + LOCAL[1],
    ),
    ("083 780$d2", "083 04 $a780$9d:2$223/ger"),
    ("034 dgx$dE1$eE1$uhttp://x.org", "034 ## $dE1$eE1$0http://x.org$9A:dgx"),
]
ALL = [("2012", *row) for row in ROWS] + [("2025", *row) for row in ROWS_2025]


@pytest.mark.parametrize(("profile", "pica3", "marc"), ALL, ids=[row[1][:14] for row in ALL])
def test_row_both_ways(profile, pica3, marc):
    converter = gndconv.Converter(profile)
    typed = record(f"005 Ts1\n{pica3}")
    there = converter.to_marc(typed)
    found = ["indicator-guessed"] if pica3.startswith("510 !") else []
    assert (lines(there.record, marc[:3]), rules(there.findings)) == (marc.split("\n"), found)
    back = converter.to_pica(there.record)
    assert back.findings == []
    assert lines(converter.to_marc(back.record).record) == lines(there.record)
    if not any(field.get("8") for field in typed):
        assert pica_lines(back.record)[1:] == pica_lines(typed)


def test_every_exchanged_row_is_tested():
    whole = "001 1:01-01-01\n002 1:01-01-01 10:00:00\n008 saz\n011 s\n012 v\n797 19\n903 $e1$r2"
    tested = {
        (field.key, code)
        for pica3 in (whole, *(row[1] for row in ALL))  # the first are in the guide's cases
        for field in record(f"005 Ts1\n{pica3}")
        for code, _ in field.subfields
    }
    placed = {
        (key, row.code) for key, spec in load().fields.items() for row in spec.rows if row.has_place
    }
    assert placed - tested == set(), "add a case with these subfields to ROWS"


def test_fields_that_are_not_exchanged_give_neither_marc_nor_findings():
    plain = "\n".join(
        f"{key} ${code}x"
        for key, code in (
            *(("001@", "0"), ("001D", "0"), ("001E", "0"), ("001U", "0"), ("001X", "0")),
            *(("007R", "0"), ("007W", "0"), ("038L", "a"), ("042@", "c"), ("046Z", "a")),
            *((f"070{letter}/0{n}", "a") for letter in "AB" for n in range(10)),
        )
    )
    result = to_marc(f"002@ $0Ts1\n{plain}")
    assert lines(result.record) == lines(to_marc("005 Ts1").record)
    assert result.findings == []


@pytest.mark.parametrize(
    ("pica3", "tag", "position", "expected"),
    [
        ("005 Ts1\n010 zu\n682 !040651053!", "LDR", 5, "x"),
        ("005 Tpx", "008", 33, "c"),
        ("005 Tg1\n008 gib", "008", 14, "b"),
        ("005 Tb1\n008 kio\n110 Ulm", "008", 28, " "),
        ("005 Tp1\n001 1:31-12-70", "008", 0, "701231"),
        ("005 Tp1", "008", 0, "200102"),
        ("005 Tp1\n002 1:31-12-70 01:02:03", "005", 0, "19701231010203.0"),
        ("005 Tp1\n002 1:31-12-69", "005", 0, "20691231000000.0"),
    ],
)
def test_positions(pica3, tag, position, expected):
    marc = to_marc(pica3).record
    assert (str(marc.leader) if tag == "LDR" else marc[tag].data)[position:].startswith(expected)


GOETHE = "$aGoethe, Johann <<von>>"
RELATED = "$94:rela$wr$iRelation allgemein"


@pytest.mark.parametrize(
    ("plain", "marc", "found"),
    [
        (
            "028R $911$7Tp1$Vpiz$Agnd$022$E1749$G1832$dJohann$cvon$aGoethe",
            f"500 1# $0(DE-101)11$0(DE-588)22{GOETHE}$d1749-1832",
            [],
        ),
        ("028R $911$7Tp1$Vpif$E1$B2$PWelfen", "500 3# $0(DE-101)11$aWelfen$d1-2", []),
        ("028R $911$7Tp1$D16. Jh.$PIda", "500 0# $0(DE-101)11$aIda$dca. 16. Jh.", []),
        ("029R $911$7Tb1$Vkio$aUlm$bRat", "510 1# $0(DE-101)11$aUlm$bRat", []),
        ("028R $911$8Goethe, Johann$$cvon", f"500 1# $0(DE-101)11{GOETHE}", []),
        ("028R $911$8Ida [Tp1]", "500 0# $0(DE-101)11$aIda", []),
        ("065R $911$8Ulm ; ID: gnd/2-7", "551 ## $0(DE-101)11$0(DE-588)2-7$aUlm", []),
        ("065R $911$aUlm$0gnd/2-7", "551 ## $0(DE-101)11$0(DE-588)2-7$aUlm", []),
        ("028R $911$7Tp1$E1$E2$PIda", "500 0# $0(DE-101)11$aIda$d1-", ["subfield-left-out"]),
        ("028R $911$7Tp1$G2$B2$PIda", "500 0# $0(DE-101)11$aIda$d-2", []),
        ("041R $911$7Tp1$aIda$7Tu1$tAkten", "550 ## $0(DE-101)11$aAkten", ["subfield-left-out"]),
        (
            "022R $911$7Tp1$PIda$7Tu1$tAkten$7Tu3",
            "500 0# $0(DE-101)11$aIda$tAkten",
            ["subfield-left-out"],
        ),
        ("022R $911$7Tp1$PIda$7Tu1$n1$tAkten", "500 0# $0(DE-101)11$aIda$n1$tAkten", []),
        ("028A $lKönig", "100 1# $cKönig", ["no-name"]),
        ("029A $bAbteilung", "110 2# $bAbteilung", ["no-name"]),
        ("065R $911", "551 ## $0(DE-101)11", ["bare-link"]),
        (
            "022R $911$7Tp1$Agnd$033$E1749$dJohann$cvon$aGoethe$7Tu1$Agnd$022$tFaust$n1$4rela",
            f"500 1# $0(DE-101)11$0(DE-588)22{GOETHE}$d1749-$tFaust$n1{RELATED}",
            [],
        ),
        (
            "022R $911$7Tf1$aKonzil$d1215$7Tu1$tAkten$4rela",
            f"511 2# $0(DE-101)11$aKonzil$d1215$tAkten{RELATED}",
            [],
        ),
        (
            "022R $911$8Plato$$aPhilebus",
            "500 0# $0(DE-101)11$aPlato$tPhilebus",
            ["creator-guessed"],
        ),
        *(
            (
                f"022R $911$8{text.replace('$', '$$')}$$aAkten",
                f"{marc}$tAkten".replace(" $", " $0(DE-101)11$", 1),
                found,
            )
            for text, marc, found in (
                ("SPD$bParteitag$d1959$cBonn", "511 2# $aSPD$eParteitag$d1959$cBonn", []),
                ("Tagung für A, B$dMai 1962", "511 2# $aTagung für A, B$dMai 1962", []),
                ("Tagung$cRom", "511 2# $aTagung$cRom", ["creator-guessed"]),
                ("Amt für Wald, Feld", "510 2# $aAmt für Wald, Feld", ["creator-guessed"]),
                ("New York, NY", "510 1# $aNew York, NY", ["creator-guessed"]),
                ("Salem, Mass.", "510 1# $aSalem, Mass.", ["creator-guessed"]),
                ("Berg, Tal & Co", "510 2# $aBerg, Tal & Co", ["creator-guessed"]),
                ("Berg, E.", "500 1# $aBerg, E.", []),
                ("Österreich", "510 1# $aÖsterreich", ["creator-guessed"]),
            )
        ),
        (
            "022R $911$dJohann$cvon$aGoethe$tFaust$0gnd/22",
            f"500 1# $0(DE-101)11$0(DE-588)22{GOETHE}$tFaust",
            [],
        ),
        (
            "022R $911$PHomerus$tIlias$0gnd/22",
            "500 0# $0(DE-101)11$0(DE-588)22$aHomerus$tIlias",
            [],
        ),
        ("029R $911$7Tb1$Vkiz$Vkio$aUlm$bRat", "510 1# $0(DE-101)11$aUlm$bRat", []),
        (
            "065R $911$7Tg1$022$aUlm$033",
            "551 ## $0(DE-101)11$0(DE-588)22$aUlm",
            ["subfield-left-out"],
        ),
        ("028@ $T01$UCyrl$LrusТолстой", "400 1# $9U:Cyrl$9L:rusТолстой", ["no-name"]),
        ("041A $aMoor\n001B $01:31-02-22", "150 ## $aMoor", ["bad-date"]),
        ("022A $aFaust\n028R $911$4aut1", "130 #0 $aFaust", ["creator-unknown", "bare-link"]),
        ("022A $aAkten\n030R $aKonzil$4aut1", "111 2# $aKonzil$tAkten", []),
        ("041A $aL'@amour {fou", "150 ## $a<<L'>>amour fou", []),
        ("032T $ax", "375 ## $a0$2iso5218", ["unknown-code"]),
        ("041R $aMoor$4xxxx", "550 ## $aMoor$94:xxxx$wr", ["unknown-code"]),
        ("041R $911$aMoor$8Sumpf", "550 ## $0(DE-101)11$aSumpf", ["subfield-left-out"]),
        ("041R $911$Aswd$aMoor", "550 ## $0(DE-101)11$aMoor", ["subfield-left-out"]),
        (
            "028R $911$7Tp1$E1900$C1950$PIda",
            "500 0# $0(DE-101)11$aIda$d1900-",
            ["subfield-left-out"],
        ),
        ("041A $aMoor$qx", "150 ## $aMoor", ["unknown-subfield"]),
        ("041A $aMoor\n099Z $ax", "150 ## $aMoor", ["unknown-field"]),
        ("041A $aMoor\n001B $0gestern", "150 ## $aMoor", ["bad-date"]),
        ("060R $a1$c2", "548 ## $a1-", ["subfield-left-out"]),
    ],
)
def test_links_names_and_what_is_left_out(plain, marc, found):
    result = to_marc(f"002@ $0Tu1\n{plain}")
    assert (lines(result.record, marc[:3]), rules(result.findings)) == ([marc], found)


@pytest.mark.parametrize(
    ("marc", "plain", "found"),
    [
        (["065 ## $a1$2sswd", "065 ## $a2.1$2sswd"], ["042A $a1$a2.1"], []),
        (["065 ## $a1$2other"], [], ["field-left-out"]),
        (["880 ## $aText"], [], ["field-left-out"]),
        (["150 ## $aMoor$6880-01"], ["041A $aMoor"], ["subfield-left-out"]),
        (["150 1# $aMoor"], ["041A $aMoor"], ["indicators-left-out"]),
        (["550 ## $aMoor$4obal$iAnderes"], ["041R $aMoor$4obal"], ["subfield-left-out"]),
        (
            ["130 #0 $aLied", "500 0# $aIda$94:aut1"],
            ["022A $aLied", "028R $PIda$4aut1"],
            ["heading-differs"],
        ),
        (
            ["110 2# $aUlm$tSatzung", "551 ## $aUlm$94:aut1"],
            ["022A $aSatzung", "065R $aUlm$4aut1"],
            ["heading-differs"],
        ),
        (
            ["100 0# $aIda$tLied", "500 1# $0(DE-101)11$94:aut1"],
            ["022A $aLied", "028R $911$7Tp$PIda$4aut1"],
            [],
        ),
        (
            ["384 0# $aF-Dur", "384 1# $aG-Dur$95:DE-1"],
            ["032Z $aF-Dur$bG-Dur$5DE-1"],
            ["fields-merged"],
        ),
        (["410 2# $aA <<und>> B"], ["029@ $aA \x98und\x9c B"], ["filing-mark"]),
        (["150 ## $aa@b"], ["041A $aa@b"], ["filing-mark"]),
        (
            ["100 1# $aBerg, Eva <<von>>$d1-2"],
            ["028A $dEva$cvon$aBerg", "060R $a1$b2$4datl"],
            ["field-added"],
        ),
        (["100 0# $aIda$t<<Das>> Lied"], ["022A $aDas @Lied", "028R $PIda$4aut1"], ["field-added"]),
        (["551 ## $0https://d-nb.info/gnd/2-7$aUlm"], ["065R $7Tg$Agnd$02-7$aUlm"], []),
    ],
)
def test_way_back(marc, plain, found):
    result = to_pica("079 ## $ag$bs$c1", *marc)
    assert (pica_lines(result.record), rules(result.findings)) == (
        ["001A $00000:02-01-20", "002@ $0Ts1", *plain],
        found,
    )

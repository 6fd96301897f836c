"""Edge lists: every way of saving one gives the same arcs, or a message that names the cause."""

import random
import unicodedata

import pytest

from tests.lpgame.networks.support import read, refusal, said

CLEAN = "from,to,length\nEntrée,Great hall,12.5\nGreat hall,Café,1234.25\nCafé,Entrée,3\n"
ARCS = (("Entrée", "Great hall", 12.5), ("Great hall", "Café", 1234.25), ("Café", "Entrée", 3.0))
BODY = CLEAN.partition("\n")[2]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "stray byte": CLEAN.encode().replace("é".encode(), b"\xe9", 1),
    "decomposed": unicodedata.normalize("NFD", CLEAN),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": SEMICOLONS,
    "thousands points": SEMICOLONS.replace("1234", "1.234"),
    "thousands spaces": SEMICOLONS.replace("1234", "1\u202f234"),
    "thousands commas": CLEAN.replace("1234.25", '"1,234.25"'),
    "padded": CLEAN.replace(",", " , "),
    "padded quotes": CLEAN.replace("Great hall", ' "Great hall" '),
    "no-break space": CLEAN.replace("Great hall", "Great\xa0hall", 1),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "title": "Distances from door to door, 2024\n\n" + CLEAN,
    "title, no header": "Distances from door to door\n" + BODY,
    "no header": BODY,
    "no header, semicolons": SEMICOLONS.partition("\n")[2],
    "sep line": "sep=;\n" + SEMICOLONS,
    "comments": "# plan\n# " + CLEAN + "# Café,Shop,4\n",
    "total": CLEAN + "Total,,1249.75\n",
    "units row": "from,to,length\n,,m\n" + BODY,
    "header again": CLEAN + "from,to,length\n",
    "fence": f"```csv\n{CLEAN}```\n",
    "markdown": "".join(
        f"| {row.replace(',', ' | ')} |\n" for row in ["from,to,length", "-,-,-", *BODY.split("\n")]
    ),
    "capitals": "SOURCE,Target,Distance (km)\n" + BODY,
    "other words": "Hier,Dort,Länge\n" + BODY,
    "fraction": CLEAN.replace("12.5", "25/2"),
    "full width": CLEAN.replace("12.5", "\uff11\uff12.\uff15"),
    "spaces": '"Entrée" "Great hall" 12.5\n"Great hall"  Café 1234.25\nCafé Entrée\t3\n',
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(form):
    assert read(SAVED[form]).arcs == ARCS


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("from,to,length\n", "no arcs"),
        ("Hello\n", "not an edge list"),
        ("from,to,length\na,b,1\n\nb,c,-2\n", "line 4 (b - c) has a negative length"),
        ("from,to,length\na,b,1\nb,c,\n", "line 3 (b - c) has no length"),
        ("from,to,length\na,b,nan\nb,c,1\n", "line 2 (a - b) has no length"),
        ("from,to,length\na,b,1e999\n", "line 2 (a - b) has a length that is not finite"),
        ("from,to,length\na,b,1e-999\nb,c,1\n", "too small"),
        *(
            (f"from,to,length\na,b,{x}\n", "not a number")
            for x in ("18-Apr", "1/0", "1_0", "1½", "1 1/2", "10²")
        ),
        ("from,to,length\na,,1\n", "line 2 has no node in column 'to'"),
        ("from,to,length\na,b,1,5\n", "line 2 has 4 cells"),
        ("a,b,1,5\nb,c,2,5\n", "decimal comma"),
        ("a,b,x\nb,d,2\n", "line 1"),
        ("a\tb\tabout 2\nb\tc\t2\n", "line 1 (a - b) has a length that is not a number"),
        ('from,to,length\na,b,"1,234"\n', "may be 1234 or 1.234"),
        ("from;to;length\na;b;1.234\n", "--decimal"),
        ("from;to;length\na;b;1,5\nb;c;2.5\n", "line 3"),
        ("from,to,length\na,b,1 km\nb,c,200 m\n", "mix units"),
        ("from,to,length,Unit\na,b,1,km\nb,c,200,metres\n", "km at line 2 (a - b), but m at line 3"),
        ('from,to,length,name\na,b,1,"Main\nb,c,1,Side\n', "line 2 has a quote"),
        ("from,to,length,distance\na,b,1,2\n", "'length', 'distance'"),
        ("from,to,length,Length\na,b,1,2\n", "--length"),
        ("from,to,length,length\na,b,1,2\n", "--length"),
        ("from,to,u,v,length\na,b,c,d,1\n", "--ends from,to or --ends u,v"),
        ("from,to,lanes\na,b,2\n", "choose among lanes"),
        ("p,q,r,length\na,b,c,1\n", "--ends"),
        ("a,b\nb,c\n", "--unit-lengths"),
        ("from,to,length\na,b,1\n#a,b,2\n", "comment"),
        ("from,to,length\nЩёлк,Юля,1\n".encode("cp1251"), "line 2 is not UTF-8"),
        ("from,to,length\n東京,大阪,1\n".encode("cp932"), "--encoding"),
        (b"PK\x03\x04abc", "zip file cannot be unpacked"),
        (random.Random(0).randbytes(2000), "binary"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_what_is_wrong_or_ambiguous_is_named(content, words):
    assert words in refusal(content)


@pytest.mark.parametrize(
    ("content", "options", "arcs"),
    [
        ("from;to;length\na;b;1.234\n", {"decimal": ","}, [("a", "b", 1234)]),
        ("from;to;length\na;b;1.234\n", {"decimal": "."}, [("a", "b", 1.234)]),
        ("from,to,length\nЩёлк,Юля,1\n".encode("cp1251"), {"encoding": "cp1251"}, [("Щёлк", "Юля", 1)]),
        ("from,to,length,Worth\na,b,1,7\n", {"length": "worth"}, [("a", "b", 7)]),
        ("p,q,r,length\na,b,c,1\n", {"ends": ["R", "p"]}, [("c", "a", 1)]),
        ("9,a,b,4\n", {"ends": ["2", "3"], "length": "4"}, [("a", "b", 4)]),
        ("a:b:4\n", {"delimiter": ":"}, [("a", "b", 4)]),
        ("a,b\nb,c\n", {"unit_lengths": True}, [("a", "b", 1), ("b", "c", 1)]),
        ("c,b\na,b\n", {"unit_lengths": True}, [("c", "b", 1), ("a", "b", 1)]),
        ("u,v\na,b\n", {"unit_lengths": True}, [("a", "b", 1)]),
        ("a b {'weight': 3}\nb c {'weight': 4}\n", {"unit_lengths": True}, [("a", "b", 1), ("b", "c", 1)]),
        ("1 2 1,5\n2 3 2,5\n", {}, [("1", "2", 1.5), ("2", "3", 2.5)]),
        ("from to length\na b 1,5\nb c 2,5\n", {}, [("a", "b", 1.5), ("b", "c", 2.5)]),
        ("Bay 1,Bay 2\n", {"unit_lengths": True}, [("Bay 1", "Bay 2", 1)]),
        ("from,to,length_m,unit\na,b,1000,km\nb,c,2,m\n", {}, [("a", "b", 1000), ("b", "c", 2)]),
        ("u,v,2\n", {}, [("u", "v", 2)]),
        ("a,b,4/18\n", {}, [("a", "b", 4 / 18)]),
        ("from,to,length\n1.0,2,1\n1,007,1\n", {}, [("1", "2", 1), ("1", "007", 1)]),
        ("from,to,length\nNA,None,1\n#1,NA,2\n", {}, [("NA", "None", 1), ("#1", "NA", 2)]),
        ("<b>,[red],1\n", {}, [("<b>", "[red]", 1)]),
        ("from,to,x1,y1,x2,y2\na,b,0,0,3,4\n", {}, [("a", "b", 5)]),
        ("x1,y1,x2,y2\n0,0,3,4\n3,4,3,5\n", {}, [("n1", "n2", 5), ("n2", "n3", 1)]),
        ('WKT,id\n"MULTILINESTRING ((0 0,3 4),(3 4,3 5))",1\n', {}, [("n1", "n2", 5), ("n2", "n3", 1)]),
    ],
)
def test_options_and_unusual_tables(content, options, arcs):
    assert list(read(content, **options).arcs) == arcs


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        ("from,to,length_km\na,b,1", "km"),
        ("from,to,Miles\na,b,1", "mi"),
        ("a,b,1 m", "m"),
        ("a,b,1", None),
        ("from,to,length,unit\na,b,1,feet", "ft"),
        ("from,to,length,unit\na,b,1,Cardiology", None),
    ],
)
def test_the_unit_is_taken_from_the_file(content, unit):
    assert read(content).unit == unit


def test_assumptions_are_reported():
    assert "lengths from 'length'" in said(read(CLEAN))
    assert "length from column 3" in said(read(BODY))
    assert "Windows-1252" in said(read(SAVED["cp1252"]))
    assert "decimal mark" in said(read(SEMICOLONS))
    assert "Hall and hall" in said(read("a,Hall,1\nhall,b,1"))


@pytest.mark.parametrize(("rule", "lengths"), [(5, (1, 5, 3)), ("mean", (1, 2, 3)), ("drop", (1, 3))])
def test_missing_lengths_follow_the_rule(rule, lengths):
    network = read("from,to,length\na,b,1\nb,c,n/a\nc,a,3\n", missing_length=rule)
    assert network.lengths == lengths
    assert "1 arc with no length" in said(network)

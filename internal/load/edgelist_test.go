package load_test

import (
	"strings"
	"testing"

	"github.com/bfs-rma/bfs-rma/graph/format"
)

const (
	numbers = "1 2 30: 1-2 2-30"
	names   = "Ann Bob Cé: Ann-Bob Bob-Cé"
)

var (
	headerYes = format.Options{Header: format.HeaderYes}
	headerNo  = format.Options{Header: format.HeaderNo}
	firstTwo  = format.Options{Columns: "1,2"}
)

var savedLists = []fileCase{
	{name: "plain.txt", content: "1 2\n2 30\n", graph: numbers},
	{name: "untidy.txt", content: "\ufeff\r\n  1\t 2  \r\n\r\n# note\r2 30 # why\x1a", graph: numbers},
	{name: "snap.txt", content: "# Directed graph: x\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n2\t1\n2\t30\n", graph: "1 2 30: 2>1 2>30"},
	{name: "longer.txt", content: "# Nodes: 3 Edges: 1\n1 2\n2 30\n", graph: numbers, notice: "declares 1 edges, and 2 were read"},
	{name: "networkx.txt", content: "1 2 {'weight': 3}\n2 30 {}\n", graph: numbers},
	{name: "weights.csv", content: "1,2,-0.5,1407470400\n2,30,7,1407470400\n", graph: numbers},
	{name: "decimal-comma.csv", content: "1;2;0,5\n2;30;1,5\n", graph: numbers},
	{name: "quoted.csv", content: "\"1\",\"2\"\n\"2\",\"30\"\n,\n", graph: numbers},
	{name: "pipes.csv", content: "Person.id|Person.id|since\n1|2|2010\n2|30|2011\n", graph: numbers},
	{name: "sep.csv", content: "sep=;\nid1;id2\n1;2\n2;30\n", graph: numbers},
	{name: "reordered.csv", content: "Weight,TARGET,Source\n9,2,1\n8,30,2\n", graph: numbers},
	{name: "title.csv", content: "Friends 2024,,\n\nsource,target,\n1,2,\n2,30,\n", graph: numbers, notice: "title"},
	{name: "title.txt", content: "The links of a small town\n1 2\n2 30\n", graph: numbers, notice: "title"},
	{name: "unknown-header.csv", content: "payer,payee\n1,2\n2,30\n", graph: numbers, notice: "taken for a header"},
	{name: "joined.csv", content: "from,to\n1,2\n\ufefffrom,to\n2,30\n", graph: numbers},
	{name: "pandas.csv", content: ",0,1\n0,1,2\n1,2,30\n", graph: numbers},
	{name: "pandas-names.csv", content: ",u,v\n0,Ann,Bob\n1,Bob,Cé\n", graph: names},
	{name: "r.txt", content: "\"from\" \"to\"\n\"1\" \"Ann\" \"Bob\"\n\"2\" \"Bob\" \"Cé\"\n", graph: names},
	{name: "psql.txt", content: " src | dst\n-----+-----\n   1 |   2\n   2 |  30\n(2 rows)\n", graph: numbers},
	{name: "mysql.txt", content: "+---+---+\n| src | dst |\n+---+---+\n| 1 | 2 |\n| 2 | 30 |\n+---+---+\n", graph: numbers},
	{name: "qualified.csv", content: "hash,to_address,from_address\nx7,Bob,Ann\nx8,Cé,Bob\n", graph: names},
	{name: "provenance.csv", content: "source,from,to\nweb,1,2\nweb,2,30\n", graph: numbers},
	{name: "ratings.csv", content: "user,item,stars\n1,2,5\n2,30,4\n", graph: numbers, notice: `columns "user" and "item"`},
	{name: "title-names.csv", content: "My friends\nAnn,Bob\nBob,Cé\n", graph: names, notice: "title"},
	{name: "words.txt", content: "far from\nfrom to\nto far\n", graph: "far from to: far-from far-to from-to"},
	{name: "gephi.csv", content: "Source,Target,Type\rBob,Ann,Directed\rBob,Cé,Directed", graph: "Ann Bob Cé: Bob>Ann Bob>Cé"},
	{name: "notes.csv", content: "source,target,note\nAnn,Bob,\"one\nX,Y,\"\"two\"\"\nthree\"\nBob,Cé,\n", graph: names},
	{name: "notes.tsv", content: "1\t2\t\"so\n5\t6\tit is\"\n2\t30\tx\n", graph: numbers, notice: "notes.tsv:1: "},
	{name: "no-header.csv", content: "Ann,Bob\nBob,Cé\n", graph: names},
	{name: "spaces.tsv", content: "A n\tB, o\nB, o\tC\n", graph: "A n B, o C: A n-B, o B, o-C"},
	{name: "hashtags.csv", content: "source,target\n#go,#mpi\n", graph: "#go #mpi: #go-#mpi", notice: "read as an edge"},
	{name: "perhaps-header.csv", content: "user1,user2\nuser7,user8\n", graph: "user1 user2 user7 user8: user1-user2 user7-user8", notice: "--header yes"},
	{name: "wide.csv", content: "1,2,5,5,5\n2,30,5,5,5\n", graph: numbers, notice: "--columns"},
	{name: "one-name.txt", content: "1 2\n2 30\n30 x\n", graph: "1 2 30 x: 1-2 2-30 30-x", notice: "one-name.txt:3: the id \"x\""},

	{name: "negative.txt", content: "-10 -9\n-9 0\n", graph: "-10 -9 0: -10--9 -9-0"},
	{name: "large.txt", content: "4294967296 2147483648\n18446744073709551616 9\n",
		graph: "9 2147483648 4294967296 18446744073709551616: 9-18446744073709551616 2147483648-4294967296"},
	{name: "zeros.txt", content: "010 009\n009 0\n", graph: "0 009 010: 0-009 009-010"},
	{name: "scripts.txt", content: "北京 Москва\nМосква 🙂\n", graph: "Москва 北京 🙂: Москва-北京 Москва-🙂"},

	{name: "yes.csv", content: "payer,payee\nAnn,Bob\nBob,Cé\n", opts: headerYes, graph: names},
	{name: "again.csv", content: "u,v\na,u\nu,v\n", opts: headerYes, graph: "a u v: a-u u-v", notice: "again.csv:3: \"u,v\" repeats the header"},
	{name: "author.csv", content: "Made by,Ann\nfrom,to\nAnn,Bob\nBob,Cé\n", opts: headerYes, graph: names, notice: "title"},
	{name: "no.csv", content: "source,target\n", opts: headerNo, graph: "source target: source-target"},
	{name: "counts.txt", content: "30 2\n1 2\n2 30\n", opts: headerYes, graph: numbers},
	{name: "by-name.csv", content: "id,payee,payer\n7,Bob,Ann\n8,Cé,Bob\n", opts: format.Options{Columns: "Payer,payee"}, graph: names},
	{name: "by-number.txt", content: "7 1 2\n8 2 30\n", opts: format.Options{Columns: "2,3"}, graph: numbers},
	{name: "colons.txt", content: "1:2\n2:30\n", opts: format.Options{Separator: ":"}, graph: numbers},
	{name: "apart.txt", content: "7 007\n", opts: firstTwo, graph: "007 7: 007-7"},
	{name: "cp1252.csv", content: "Ann,Bob\nBob,C\xe9\n", opts: format.Options{Encoding: "windows-1252"}, graph: names},
	{name: "utf16.txt", content: "\xff\xfe1\x00 \x002\x00\r\x00\n\x002\x00 \x003\x000\x00", graph: numbers},
}

var doubtfulLists = []fileCase{
	{name: "empty.txt", refusal: "has no edges"},
	{name: "header-only.csv", content: "id1,id2\n", refusal: "has no edges"},
	{name: "header.csv", content: "payer,payee\nAnn,Bob\nBob,Cé\n", refusal: ":1: \"payer,payee\" may be a header or an edge: say which with --header"},
	{name: "columns.csv", content: "id,u,v\n7,1,2\n8,2,30\n", refusal: "--columns"},
	{name: "counts.txt", content: "30 2\n1 2\n2 30\n", refusal: "--header yes"},
	{name: "separator.txt", content: "a,b;c\nd,e;f\n", refusal: "--separator"},
	{name: "truncated.txt", content: "# Nodes: 3 Edges: 3\n1 2\n2 30\n", refusal: "is truncated"},
	{name: "short-row.txt", content: "1 2\r\n\r\n2 30\r\n4\r\n5\r\n", refusal: ":4: expected ids"},
	{name: "long-row.csv", content: "source,target\nAnn,Bob\nSmith, J.,Ann\n", refusal: ":3: \"Smith, J.,Ann\" has 3 fields"},
	{name: "open-quote.csv", content: "source,target\nAnn,Bob\nBob,\"Cé\nAnn,Dan\n", refusal: ":3: a quoted field"},
	{name: "first-cell-empty.csv", content: ",2,5\n2,30,1\n30,1,4\n", refusal: ":1: the id \"\" is empty"},
	{name: "first-name-empty.csv", content: ",Bob,5\nBob,Cé,1\nCé,Ann,4\n", refusal: ":1: the id \"\" is empty"},
	{name: "missing.csv", content: "1,2\n2,30\n30,NA\n", refusal: ":3: \"NA\" is not an integer"},
	{name: "failed-cell.csv", content: "1,2\n#DIV/0!,30\n30,1\n", refusal: ":2: \"#DIV/0!\" is a spreadsheet's error"},
	{name: "failed-name.csv", content: "source,target\nAnn,#N/A\n", refusal: ":2: \"#N/A\" is a spreadsheet's error"},
	{name: "rounded.csv", content: "1,2\n2,30\n1.23457E+15,1\n", refusal: "rounded by a spreadsheet"},
	{name: "twin-numbers.txt", content: "7 1\n2 007\n", refusal: "two spellings"},
	{name: "twin-accents.csv", content: "source,target\nCé,Ann\nBob,Ce\u0301\n", refusal: "two spellings"},
	{name: "twin-blanks.csv", content: "source,target\nAnn,Bob\n\"Bob \",Cé\n", refusal: "two spellings"},
	{name: "twin-spaces.csv", content: "source,target\nA n,Bob\nA\u00a0n,Cé\n", refusal: "two spellings"},
	{name: "mixed.csv", content: "source,target,type\n1,2,directed\n2,3,undirected\n", refusal: "--directed or --undirected"},
	{name: "code-page.csv", content: "Ann,Bob\nBob,C\xe9\n", refusal: "--encoding"},
	{name: "wrong-page.csv", content: "Ann,Bob\nBob,C\xff\n", opts: format.Options{Encoding: "shift_jis"}, refusal: ":2: the id"},
	{name: "cut-utf16.txt", content: "\xff\xfe1\x00 \x002\x00\n\x002\x00 \x003\x000", refusal: "is not valid text"},
	{name: "stray-zero.tsv", content: "from\tto\nAnn\tBo\x00b\nBob\tAnn\n", refusal: "is not text"},
	{name: "matrix.csv", content: "0,1,0\n1,0,1\n0,1,0\n", refusal: "adjacency matrix"},
	{name: "labelled.csv", content: ",a,b,c\na,0,2,0\nb,2,0,5\nc,0,5,0\n", refusal: "adjacency matrix"},
	{name: "author.csv", content: "Made by,Ann\nfrom,to\nAnn,Bob\n", refusal: ":2: \"from,to\" may be a header"},
	{name: "dated.csv", content: "created,follower,followee\n2020-01-01,1,2\n2020-01-02,2,30\n", refusal: "--columns"},
	{name: "arrows.txt", content: "1 -> 2\n2 -> 30\n", refusal: "--columns 1,3"},
	{name: "tuples.txt", content: "(1, 2)\n(2, 30)\n", refusal: "in brackets"},
	{name: "colon.txt", content: "1: 2\n2: 30\n", refusal: "list of neighbours"},
	{name: "lists.tsv", content: "1\t2,30\n2\t1,30\n", refusal: "list of neighbours"},
	{name: "arcs.txt", content: "a 1 2\na 2 3\na 3 1\n", refusal: "--columns 2,3"},
	{name: "neighbours.txt", content: "1 2 3 4 5\n2 1\n3 1 4\n", refusal: "lists of neighbours"},
	{name: "page.txt", content: "<!DOCTYPE html>\n<title>404 Not found</title>\n", refusal: "HTML"},
	{name: "one-line.txt", content: strings.Repeat("1 2 ", 1<<15+1), refusal: ":1: the row has more than the limit of 65536 fields"},
	{name: "long-id.txt", content: "1 2\n2 " + strings.Repeat("x", 1<<16+1), refusal: "the limit of 65536 bytes"},
}

func TestEdgeLists(t *testing.T) {
	onRanks(t, func(j job) {
		j.check(savedLists)
		j.check(doubtfulLists)
	})
}

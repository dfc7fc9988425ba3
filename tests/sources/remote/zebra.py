"""Zebra, an SRU server, with the indexes of the DNB's service."""

import subprocess
from contextlib import contextmanager
from pathlib import Path

from helpers import free_port, is_listening, program, started, wait_for

_STYLESHEET = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.loc.gov/MARC21/slim" xmlns:z="http://indexdata.com/zebra-2.0">
  <xsl:template match="/m:record"><z:record>
    <xsl:for-each select="*[@tag='035']/*[starts-with(., '(DE-588)')]">
      <z:index name="nid:w"><xsl:value-of select="substring-after(., ')')"/></z:index>
    </xsl:for-each>
    <z:index name="bbg:w"><xsl:value-of select="concat('T', *[@tag='075']/*[@code='b'], 1)"/></z:index>
    <xsl:for-each select="*/m:subfield"><z:index name="woe:w"><xsl:value-of select="."/></z:index></xsl:for-each>
    <z:index name="per:w"><xsl:value-of select="*[@tag='100']/*[@code='a']"/></z:index>
  </z:record></xsl:template>
</xsl:stylesheet>"""
_FILTER = """<dom xmlns="http://indexdata.com/zebra-2.0">
  <input><xmlreader level="1"/></input><extract><xslt stylesheet="index.xsl"/></extract><retrieve name="MARC21-xml"/>
</dom>"""
_CQL = """set.cql = info:srw/cql-context-set/1/cql-v1.2
set.dnb = urn:example:dnb
set = urn:example:dnb
index.cql.serverChoice = 1=woe
index.dnb.nid = 1=nid
index.dnb.bbg = 1=bbg
index.dnb.per = 1=per
relation.eq = 2=3
relation.scr = 2=3
position.any = 3=3
structure.* = 4=1
truncation.right = 5=1
truncation.none = 5=100
"""


@contextmanager
def zebra(folder, marcxml):
    """Gives the URL."""
    port, indexer = free_port(), program("zebraidx")
    modules = next(Path("/usr/lib").glob("*/idzebra-2.0/modules"), "/usr/lib/idzebra-2.0/modules")
    files = {
        "zebra.cfg": f"profilePath: .:/usr/share/idzebra-2.0/tab\nmodulePath: {modules}\nrecordType: dom.filter.xml\n"
        "encoding: utf-8\nattset: bib1.att\nstoreData: 1\n",
        "server.xml": f'<yazgfs><listen id="l">tcp:127.0.0.1:{port}</listen>'
        '<server listenref="l"><config>zebra.cfg</config><cql2rpn>cql.txt</cql2rpn></server></yazgfs>',
        "index.xsl": _STYLESHEET,
        "filter.xml": _FILTER,
        "cql.txt": _CQL,
        "records.xml": marcxml.decode(),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    subprocess.run([indexer, "-d", "authorities", "update", "records.xml"], cwd=folder, check=True, capture_output=True)
    with started(program("zebrasrv"), "-f", "server.xml", "-l", "log", cwd=folder):
        wait_for(lambda: is_listening(port))
        yield f"http://127.0.0.1:{port}/authorities"

"""Read a deck as PowerPoint and Keynote would have to. Neither can be run in a test."""

import io
import posixpath
import zipfile

from lxml import etree
from pptx import Presentation


def opened(content):
    return Presentation(io.BytesIO(content))


def words_of(slide):
    """All of its text, with that of its tables."""
    return " ".join(" ".join(slide.element.xpath(".//a:t/text()")).split())


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        assert len(set(package.namelist())) == len(package.namelist())
        return {name: package.read(name) for name in package.namelist()}


def faults_of(content):
    """What either program is reported to refuse, or to offer to repair."""
    parts, faults = parts_of(content), []
    types = etree.fromstring(parts["[Content_Types].xml"])
    typed = {x.get("PartName", "")[1:] for x in types} | {x.get("Extension") for x in types}
    for name, body in parts.items():
        if name not in typed and name.rpartition(".")[2] not in typed:
            faults.append(f"{name} has no content type")
        if name.endswith(".rels"):
            folder = posixpath.dirname(posixpath.dirname(name))
            for relation in etree.fromstring(body):
                target = relation.get("Target")
                if relation.get("TargetMode") == "External":
                    faults += [f"{name} has a long link"] * (len(target) > 2000)
                elif posixpath.normpath(posixpath.join(folder, target)) not in parts:
                    faults.append(f"{name} names {target}, which is missing")
        elif name.startswith("ppt/slides/"):
            ids = etree.fromstring(body).xpath("//*[local-name()='cNvPr']/@id")
            faults += [f"{name} repeats a shape's id"] * (len(set(ids)) < len(ids))
    root = etree.fromstring(parts["ppt/presentation.xml"])
    order = [etree.QName(x).localname for x in root]
    has_notes = any(name.startswith("ppt/notesMasters/") for name in parts)
    if has_notes and order[:3] != ["sldMasterIdLst", "notesMasterIdLst", "sldIdLst"]:
        faults.append("the notes' master is not listed in its place")
    if root[order.index("sldSz")].get("type") == "screen4x3":
        faults.append("a wide slide is typed 4:3")
    return faults

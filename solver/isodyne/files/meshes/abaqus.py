"""ABAQUS input files, reduced to what meshio reads."""

import re

from isodyne.errors import InputError

_ABAQUS_SHAPES = {3: "S3", 4: "S4", 6: "STRI65", 8: "S8R"}


def plain_abaqus(lines: list[str]) -> bytes:
    """Only the nodes and elements, with types that meshio knows. No other file is opened."""
    nodes: list[str] = []
    elements: list[str] = []
    section, in_assembly = None, False
    content = [line.strip().upper() for line in lines if line.strip() and not line.lstrip().startswith("**")]
    for line, following in zip(content, [*content[1:], ""], strict=True):
        if line.startswith("*"):
            keyword = line.split(",")[0].strip()
            if keyword == "*INCLUDE" or "INPUT=" in line.replace(" ", ""):
                raise InputError("This ABAQUS file takes its contents from other files. Write it out as one file.")
            solid = re.search(r"C3D\d+", line)
            shape = solid[0] if solid else _ABAQUS_SHAPES.get(len(following.rstrip(",").split(",")) - 1)
            in_assembly |= keyword == "*ASSEMBLY" and bool(nodes)  # whose own nodes are reference points
            section = {"*NODE": nodes, "*ELEMENT": elements if shape else None}.get(keyword)
            if in_assembly:
                section = None
            elif section is elements:
                elements.append(f"*ELEMENT, TYPE={shape}")
        elif section is not None:
            section.append(line)
    if sum(line.startswith("*PART") for line in content) > 1:
        raise InputError("This ABAQUS file has several parts. Keep only the sphere.")
    return "\n".join(["*NODE", *nodes, *elements, ""]).encode("ascii", "replace")

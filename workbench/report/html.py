"""What the pages of a study and of a census share: their templates, and images within the file."""

import base64

from jinja2 import Environment, PackageLoader, StrictUndefined

from workbench.instances.formatting import counted, printable


def templates(package: str) -> Environment:
    """Those in a package's folder. Every value that they show is escaped."""
    environment = Environment(
        loader=PackageLoader(package, ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"counted": counted, "printable": printable}
    return environment


def data_address(kind: str, image: bytes) -> str:
    """An image as the source of an `img`."""
    return f"data:image/{kind};base64,{base64.b64encode(image).decode()}"

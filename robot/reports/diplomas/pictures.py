"""Reads a club's logo or background."""

from pathlib import Path

from PIL import Image, ImageOps

from scoring.common.messages import InputError, message


def read_picture(path: Path, longest_side: int) -> Image.Image:
    """Reads a picture upright, in RGB or RGBA, and shrinks it to `longest_side` pixels."""
    try:
        with Image.open(path, formats=("PNG", "JPEG", "GIF", "WEBP", "BMP")) as stored:
            picture = ImageOps.exif_transpose(stored).convert("RGBA" if stored.has_transparency_data else "RGB")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as fault:
        cause = fault if isinstance(fault, OSError) and fault.strerror else message("mistakes.damaged_picture")
        raise InputError("mistakes.bad_picture", path=path, cause=cause) from None
    picture.thumbnail((longest_side, longest_side), Image.Resampling.LANCZOS)
    return picture

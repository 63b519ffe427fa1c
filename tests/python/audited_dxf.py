"""A drawing as DXF, read back and audited by ezdxf."""

import ezdxf
import ezdxf.recover


def read(drawing, **style):
    drawing.save("cut.dxf", **style)
    for document, auditor in ezdxf.recover.readfile("cut.dxf"), ((strict := ezdxf.readfile("cut.dxf")), strict.audit()):
        assert not auditor.errors
        assert not auditor.fixes
        assert document.units == ezdxf.units.MM
    return strict

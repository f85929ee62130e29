#include "ui/views/shape_picture.h"

#include "ui/style/numbers.h"
#include "ui/views/shape_staging.h"

#include <QObject>

namespace ifelab {
namespace {

ShapePicture globalPicture(const ShapeRequest& request, QString& caption) {
    const Mesh& mesh = request.inspection->geometry().mesh();
    GlobalShape shape = globalShape(*request.inspection, request.function);
    ShapePicture picture{mesh.dimension() == 2 ? ShapePicture::Kind::Surface : ShapePicture::Kind::Isosurfaces,
                         std::move(shape.sheet),
                         0,
                         {}};
    for (const Id cell : shape.support)
        for (const Point& end : edgesOf(mesh, cell))
            picture.outline.push_back(end);
    caption += (shape.support.size() == 1 ? QObject::tr(", on 1 cell")
                                          : QObject::tr(", on %1 cells").arg(shape.support.size())) +
               (shape.largestJump < 1e-10
                    ? QObject::tr("; continuous across edges")
                    : QObject::tr("; jumps up to %1 across edges").arg(prettyNumber(shape.largestJump, 2)));
    return picture;
}

/// Each border pushes its two pieces apart along its normal.
std::vector<Point> shiftsApart(const CellPieces& cut, double diameter) {
    std::vector<Point> shifts(cut.count(), Point::Zero());
    for (const CellPieces::Border& border : cut.borders) {
        const Point push =
            border.rule.normals.empty() ? Point::Zero() : Point(0.1 * diameter * border.rule.normals.front());
        shifts[border.pieces[0]] -= push;
        shifts[border.pieces[1]] += push;
    }
    return shifts;
}

ShapePicture localPicture(const ShapeRequest& request) {
    using Kind = ShapePicture::Kind;
    const Inspection& inspection = *request.inspection;
    const Mesh& mesh = inspection.geometry().mesh();
    ShapePicture picture{mesh.dimension() == 2 ? Kind::Surface : request.solidKind,
                         {},
                         request.function,
                         edgesOf(mesh, inspection.cell())};
    if (picture.kind == Kind::Section)
        picture.sheet = sectionShapes(inspection, request.show(), request.slice);
    else if (picture.kind == Kind::Isosurfaces)
        picture.sheet = solidShapes(inspection, request.show());
    else
        picture.sheet = cellShapes(inspection, request.show(), mesh.dimension() == 2 ? 28 : 12);
    if (picture.kind == Kind::Pieces && inspection.isCut())
        picture.shifts = shiftsApart(inspection.geometry().cut(inspection.cell()), mesh.diameter(inspection.cell()));
    if (picture.kind == Kind::Surface && request.show() == Inspection::Show::Function) {
        picture.ghost = ghostShapes(inspection, 8);
        for (const Overlay& overlay : inspection.construction().overlays)
            if (overlay.kind == Overlay::Kind::FictitiousElement)
                addLine(picture.fictitious, overlay.points, true);
    }
    return picture;
}

} // namespace

std::shared_ptr<const ShapePicture> pictureFor(const ShapeRequest& request, QString& caption) {
    const Inspection& cell = *request.inspection;
    ShapePicture picture =
        request.mode == InspectorMode::Global ? globalPicture(request, caption) : localPicture(request);
    picture.camera = cameraFor(cell);
    picture.function = request.function;
    picture.inspection = request.inspection;
    const Box floor = Box::around(picture.outline);
    const auto isInside = [&](const Point& node) {
        return floor.contains(node, cell.geometry().levelSet().tolerance());
    };
    if (std::all_of(cell.nodes().begin(), cell.nodes().end(), isInside) && picture.shifts.empty())
        picture.nodes = cell.nodes();
    if (picture.ghost.values.size() > 0)
        caption += QObject::tr(". The net is the polynomial that it extends.");
    return std::make_shared<const ShapePicture>(std::move(picture));
}

} // namespace ifelab

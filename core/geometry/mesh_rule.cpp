#include "core/geometry/mesh_rule.h"

namespace ifelab {
namespace {

Point* writeMoved(const std::vector<Point>& offsets, const Point& vertex, Point* out) {
    return std::transform(offsets.begin(), offsets.end(), out,
                          [vertex](const Point& offset) -> Point { return vertex + offset; });
}

} // namespace

MeshRule::MeshRule(const Mesh& mesh, int count)
    : mesh_(mesh), reference_(referenceRule(mesh.shape(), mesh.dimension(), count)), images_(mesh.period()) {
    for (Id cell = 0; cell < mesh.period(); ++cell) {
        Simplex moved = mesh.part(cell);
        for (Point& corner : moved.corners)
            corner -= mesh.part(cell).corners[0];
        addImage(images_[cell], moved);
    }
}

int MeshRule::imageCount(Id cell) const {
    return mesh_.shape() == CellShape::Polygon ? mesh_.partCount(cell) : 1;
}

void MeshRule::addImage(Rule& rule, const Simplex& part) const {
    rule.addMapped(reference_, part);
    if (mesh_.shape() == CellShape::Parallelogram)
        Vector::Map(rule.weights.data(), rule.size()).tail(reference_.size()) *= 2;
}

std::vector<Point> MeshRule::pointsIn(std::span<const Id> cells) const {
    std::vector<Point> points;
    points.reserve(cells.size() * reference_.points.size());
    if (images_.empty()) {
        for (const Id cell : cells)
            for (int k = 0; k < imageCount(cell); ++k)
                mesh_.part(cell, k).map(reference_.points, points);
        return points;
    }
    points.resize(cells.size() * reference_.points.size());
    Point* out = points.data();
    for (const Id cell : cells)
        out = writeMoved(images_[cell % mesh_.period()].points, mesh_.vertices()[mesh_.verticesOf(cell)[0]], out);
    return points;
}

void MeshRule::addTo(Rule& rule, Id cell) const {
    for (int k = 0; images_.empty() && k < imageCount(cell); ++k)
        addImage(rule, mesh_.part(cell, k));
    if (images_.empty())
        return;
    const Rule& image = images_[cell % mesh_.period()];
    rule.points.resize(rule.points.size() + image.points.size());
    writeMoved(image.points, mesh_.vertices()[mesh_.verticesOf(cell)[0]], &rule.points[rule.weights.size()]);
    rule.weights.insert(rule.weights.end(), image.weights.begin(), image.weights.end());
}

} // namespace ifelab

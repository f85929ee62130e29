#include "ui/views/layer.h"

#include <Eigen/Geometry>
#include <vtkActor.h>
#include <vtkCellArray.h>
#include <vtkContourFilter.h>
#include <vtkFloatArray.h>
#include <vtkLookupTable.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnstructuredGrid.h>

#include <numeric>

namespace ifelab {
namespace {

vtkSmartPointer<vtkFloatArray> arrayOf(const float* values, std::size_t tuples, int components) {
    auto array = vtkSmartPointer<vtkFloatArray>::New();
    array->SetNumberOfComponents(components);
    array->SetNumberOfTuples(static_cast<vtkIdType>(tuples));
    std::copy_n(values, tuples * components, array->GetPointer(0));
    return array;
}

vtkSmartPointer<vtkCellArray> cellsOf(const Drawing& drawing) {
    const Id count = drawing.corners.empty() ? countOf(drawing.points) : countOf(drawing.corners);
    vtkNew<vtkTypeInt32Array> connectivity;
    connectivity->SetNumberOfValues(count);
    if (drawing.corners.empty())
        std::iota(connectivity->GetPointer(0), connectivity->GetPointer(0) + count, 0);
    else
        std::copy(drawing.corners.begin(), drawing.corners.end(), connectivity->GetPointer(0));
    auto cells = vtkSmartPointer<vtkCellArray>::New();
    cells->SetData(drawing.cornersEach, connectivity);
    return cells;
}

void setPoints(vtkPointSet* data, const Drawing& drawing) {
    vtkNew<vtkPoints> points;
    points->SetData(arrayOf(drawing.points[0].data(), drawing.points.size(), 3));
    data->SetPoints(points);
    if (!drawing.fractions.empty())
        data->GetPointData()->SetScalars(arrayOf(drawing.fractions.data(), drawing.fractions.size(), 1));
}

vtkSmartPointer<vtkPolyData> polyDataOf(const Drawing& drawing) {
    auto data = vtkSmartPointer<vtkPolyData>::New();
    setPoints(data, drawing);
    if (drawing.cornersEach == 2)
        data->SetLines(cellsOf(drawing));
    else
        data->SetPolys(cellsOf(drawing));
    return data;
}

} // namespace

struct Layer::Parts {
    vtkNew<vtkPolyDataMapper> mapper;
    vtkNew<vtkActor> actor;
    std::vector<QColor> palette;
    double width = 1;
    double pixelRatio = 1;

    void show(vtkPolyData* data, const std::vector<QColor>& colours, bool lit) {
        mapper->SetInputData(data);
        mapper->SetScalarVisibility(colours.size() > 1 ? 1 : 0);
        if (colours.size() > 1 && colours != palette) {
            vtkNew<vtkLookupTable> table;
            table->SetNumberOfTableValues(countOf(colours));
            for (Id k = 0; k < countOf(colours); ++k)
                table->SetTableValue(k, colours[k].redF(), colours[k].greenF(), colours[k].blueF());
            mapper->SetLookupTable(table);
            palette = colours;
        }
        vtkProperty* property = actor->GetProperty();
        const QColor base = colours.size() > 1 ? QColor(Qt::white) : colours[0];
        property->SetColor(base.redF(), base.greenF(), base.blueF());
        property->SetOpacity(base.alphaF());
        property->SetLighting(lit);
        property->SetAmbient(lit ? 0.64 : 1);
        property->SetDiffuse(lit ? 0.41 : 0);
        property->SetLineWidth(static_cast<float>(width * pixelRatio));
        actor->VisibilityOn();
    }
};

Layer::Layer(vtkRenderer* renderer) : parts_(std::make_unique<Parts>()) {
    vtkMapper::SetResolveCoincidentTopologyToPolygonOffset();
    parts_->mapper->InterpolateScalarsBeforeMappingOn();
    parts_->mapper->SetScalarRange(0, 1);
    parts_->mapper->SetRelativeCoincidentTopologyPolygonOffsetParameters(1, 1);
    parts_->mapper->SetRelativeCoincidentTopologyLineOffsetParameters(0, -60); // or a steep surface swallows its lines
    parts_->actor->SetMapper(parts_->mapper);
    // Plain blending in the order of the layers spares software OpenGL a second pass.
    parts_->actor->ForceOpaqueOn();
    hide();
    renderer->AddActor(parts_->actor);
}

Layer::~Layer() = default;

void Layer::hide() {
    parts_->actor->VisibilityOff();
}

void Layer::showSurface(const Drawing& drawing, const std::vector<QColor>& palette, bool lit) {
    if (drawing.points.empty())
        return hide();
    parts_->show(polyDataOf(drawing), palette, lit);
}

void Layer::showLines(const Drawing& drawing, const QColor& colour, double width) {
    parts_->width = width;
    showSurface(drawing, {colour}, false);
}

void Layer::showContours(const Drawing& drawing, const std::vector<double>& levels, const std::vector<QColor>& palette,
                         double width) {
    if (drawing.points.empty() || levels.empty())
        return hide();
    vtkNew<vtkContourFilter> filter;
    if (drawing.cornersEach == 4) {
        vtkNew<vtkUnstructuredGrid> grid;
        setPoints(grid, drawing);
        grid->SetCells(VTK_TETRA, cellsOf(drawing));
        filter->SetInputData(grid);
    } else {
        filter->SetInputData(polyDataOf(drawing));
    }
    filter->ComputeNormalsOff();
    for (Id k = 0; k < countOf(levels); ++k)
        filter->SetValue(k, levels[k]);
    filter->Update();
    parts_->width = width;
    parts_->show(filter->GetOutput(), palette, drawing.cornersEach == 4);
}

void Layer::setPixelRatio(double ratio) {
    parts_->pixelRatio = ratio;
    parts_->actor->GetProperty()->SetLineWidth(static_cast<float>(parts_->width * ratio));
}

std::optional<Point> Layer::hit(const Point& through, const Point& towardsViewer) const {
    vtkPolyData* data = parts_->actor->GetVisibility() != 0 ? parts_->mapper->GetInput() : nullptr;
    if (data == nullptr || data->GetNumberOfPolys() == 0 || data->GetPolys()->IsStorage64Bit())
        return std::nullopt;
    const std::span corners(data->GetPolys()->GetConnectivityArray32()->GetPointer(0), 3 * data->GetNumberOfPolys());
    const float* coordinates = vtkFloatArray::SafeDownCast(data->GetPoints()->GetData())->GetPointer(0);
    const auto corner = [&](std::size_t k) -> Point {
        return Eigen::Vector3f(coordinates + std::ptrdiff_t{3} * corners[k]).cast<double>() - through;
    };
    double nearest = -infinity;
    for (std::size_t k = 0; k < corners.size(); k += 3) {
        const Point a = corner(k);
        const Point b = corner(k + 1);
        const Point c = corner(k + 2);
        const Point weights(b.cross(c).dot(towardsViewer), c.cross(a).dot(towardsViewer),
                            a.cross(b).dot(towardsViewer));
        if (weights.sum() != 0 && (weights.minCoeff() >= 0 || weights.maxCoeff() <= 0))
            nearest = std::max(nearest,
                               (weights[0] * a + weights[1] * b + weights[2] * c).dot(towardsViewer) / weights.sum());
    }
    return std::isfinite(nearest) ? std::optional<Point>(through + nearest * towardsViewer) : std::nullopt;
}

std::vector<QColor> paletteOf(const ColourScale& scale) {
    constexpr int steps = 255; // odd, so that zero has a colour of its own
    std::vector<QColor> palette(steps);
    for (int k = 0; k < steps; ++k)
        palette[k] = scale.colourAt(k / (steps - 1.0));
    return palette;
}

} // namespace ifelab

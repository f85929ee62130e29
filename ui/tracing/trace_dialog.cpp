#include "ui/tracing/trace_dialog.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/drawing/path.h"
#include "core/mesh/generate.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/views/projection.h"

#include <QCheckBox>
#include <QDialogButtonBox>
#include <QPainter>
#include <QPainterPath>
#include <QPushButton>
#include <QSlider>
#include <QSpinBox>

namespace ifelab {

class TraceDialog::Preview : public QWidget {
public:
    Preview(QImage picture, const Trace& trace) : picture_(std::move(picture)), trace_(trace) {
        setObjectName("trace preview");
        setAccessibleName(TraceDialog::tr("The curves over the picture"));
        setMinimumSize(320, 320);
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        Box box = boxOf(trace_.domain);
        box.min.z() = box.max.z() = 0;
        const Projection projection(box, 0, {}, true, QRectF(rect()).adjusted(2, 2, -2, -2));
        const auto onScreen = [&](const Box& part) {
            return QRectF(projection(part.min), projection(part.max)).normalized();
        };
        QPainter painter(this);
        painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
        painter.setPen(colours().faint);
        painter.setBrush(colours().paper);
        painter.drawRect(onScreen(box));
        painter.setClipRect(onScreen(box));
        painter.drawImage(onScreen(trace_.frame), picture_);

        const QColor colour(0xff, 0x6a, 0x00); // shows on dark and on light
        const auto paintShapes = [&](const std::vector<Curve>& curves, const QColor& fill) {
            QPainterPath shapes;
            for (const Curve& curve : curves)
                shapes.addPolygon(projection(Path(curve).polyline(trace_.pointCount() > 1000 ? 3 : 10)));
            painter.fillPath(shapes, withAlpha(fill, 0.3));
            painter.strokePath(shapes, QPen(fill, 1));
        };
        if (trace_.levels.empty())
            paintShapes(trace_.curves, colour);
        for (int k = 0; k < countOf(trace_.levels); ++k)
            paintShapes(trace_.levels[k], seriesColour(k));
        painter.setPen(Qt::NoPen);
        painter.setBrush(colour);
        for (const Curve& curve : trace_.curves)
            for (const auto& [x, y] : curve.points)
                painter.drawEllipse(projection(Point(x, y, 0)), 1.8, 1.8);
    }

private:
    QImage picture_;
    const Trace& trace_;
};

TraceDialog::TraceDialog(const QImage& picture, const Domain& domain, QWidget* parent)
    : QDialog(parent), tracer_(picture, domain), settings_(tracer_.suggestion()),
      preview_(new Preview(picture, trace_)), summary_(makeLabel({}, "", "trace summary")) {
    setWindowTitle(tr("Trace a picture"));
    setObjectName("tracing");
    auto* row = new QHBoxLayout(this);
    row->addWidget(preview_, 1);
    row->addWidget(makeControls());
    resize(860, 580);
    due_.setSingleShot(true);
    connect(&due_, &QTimer::timeout, this, &TraceDialog::retrace);
    retrace();
}

QWidget* TraceDialog::makeControls() {
    auto* controls = new QWidget;
    controls->setFixedWidth(17 * fontMetrics().height());
    QVBoxLayout* column = makeColumn(controls, 4, 6);
    const auto addSlider = [&](const QString& title, const char* name, int most, int value, const QString& tip,
                               const std::function<void(int)>& set) {
        auto* slider = new QSlider(Qt::Horizontal);
        slider->setObjectName(name);
        slider->setRange(1, most);
        slider->setPageStep(most / 10);
        slider->setValue(value);
        slider->setAccessibleName(title);
        slider->setToolTip(tip);
        connect(slider, &QSlider::valueChanged, this, [this, set](int chosen) {
            set(chosen);
            due_.start();
        });
        column->addWidget(makeLabel(title, "heading"));
        column->addWidget(slider);
    };
    auto* levels = new QSpinBox;
    levels->setObjectName("trace levels");
    levels->setRange(2, 8);
    levels->setSuffix(tr(" grey levels"));
    describe(levels, tr("With more than two, each grey level but the background becomes a region"));
    column->addWidget(levels);
    addSlider(tr("Threshold"), "trace threshold", 255, qRound(256 * settings_.threshold),
              tr("The brightness at which a shape ends"), [this](int value) { settings_.threshold = value / 256.0; });
    addSlider(tr("Detail"), "trace detail", TraceSettings::mostDetail, settings_.detail,
              tr("More detail keeps smaller shapes, and follows them with more points"),
              [this](int value) { settings_.detail = value; });
    for (const auto& [text, name, member] :
         {std::tuple{tr("&Invert: the shapes are light"), "trace inverted", &TraceSettings::inverted},
          {tr("&Fill what lines enclose"), "trace fill", &TraceSettings::fillsOutlines},
          {tr("&Even out the lighting"), "trace light", &TraceSettings::evensLight},
          {tr("Fit the &box to the picture"), "trace box", &TraceSettings::reshapesBox}}) {
        auto* box = new QCheckBox(text);
        box->setObjectName(name);
        box->setChecked(settings_.*member);
        connect(box, &QCheckBox::toggled, this, [this, member = member](bool on) {
            settings_.*member = on;
            due_.start();
        });
        column->addWidget(box);
    }
    column->addSpacing(8);
    column->addWidget(summary_);
    column->addStretch();
    QLabel* outcome = makeLabel({}, "note");
    column->addWidget(outcome);
    const auto setLevels = [=, this](int count) {
        settings_.greyLevels = count;
        outcome->setText(count == 2 ? tr("The tinted shapes become the minus side, in place of the present interface.")
                                    : tr("Each tint becomes a region, in place of the present interface."));
        for (const char* name : {"trace threshold", "trace inverted", "trace fill"})
            controls->findChild<QWidget*>(name)->setEnabled(count == 2);
        due_.start();
    };
    connect(levels, qOverload<int>(&QSpinBox::valueChanged), this, setLevels);
    setLevels(2);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    accept_ = buttons->addButton(tr("&Trace"), QDialogButtonBox::AcceptRole);
    accept_->setObjectName("trace accept");
    accept_->setDefault(true);
    connect(buttons, &QDialogButtonBox::accepted, this, [this] {
        if (!trace().curves.empty())
            accept();
    });
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    column->addWidget(buttons);
    return controls;
}

const Trace& TraceDialog::trace() {
    if (due_.isActive())
        retrace();
    return trace_;
}

void TraceDialog::retrace() {
    due_.stop();
    QString summary;
    try {
        trace_ = tracer_.trace(settings_);
        summary = trace_.curves.size() == 1
                      ? tr("One curve, %L1 points.").arg(trace_.pointCount())
                      : tr("%L1 curves, %L2 points.").arg(trace_.curves.size()).arg(trace_.pointCount());
        if (trace_.curves.empty() && trace_.shapesLeftOut == 0)
            summary = tr("No shape is found. Move the threshold, or ask for more detail.");
        if (trace_.coarsened || trace_.shapesLeftOut > 0)
            summary += tr(" The limit is %L1 points.").arg(limits::drawnPoints);
        if (trace_.coarsened)
            summary += tr(" The curves have less detail than you asked for.");
        if (trace_.shapesLeftOut > 0)
            summary += tr(" Of the smallest shapes, %L1 are left out.").arg(trace_.shapesLeftOut);
    } catch (const Error&) {
        trace_.curves.clear();
        trace_.levels.clear();
        summary = tr("The shapes are too tangled. Move the threshold, or ask for less detail.");
    }
    summary_->setText(summary);
    setRole(summary_, trace_.curves.empty() || trace_.coarsened || trace_.shapesLeftOut > 0 ? "warning" : "");
    accept_->setEnabled(!trace_.curves.empty());
    preview_->update();
}

} // namespace ifelab

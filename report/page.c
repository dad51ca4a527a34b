#include "report/page.h"

#include "base/output.h"
#include "report/markup.h"
#include "report/plot.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char STYLE[] =
    "body{font:15px/1.5 system-ui,Helvetica,Arial,sans-serif;color:#1f2328;background:#fff;"
    "max-width:960px;margin:28px auto 64px;padding:0 20px}"
    "h1{font-size:24px;margin:0 0 4px;overflow-wrap:anywhere}"
    "h2{font-size:18px;margin:32px 0 10px;padding-bottom:4px;border-bottom:1px solid #d8dee4}"
    "p,figcaption{color:#57606a;margin:6px 0;overflow-wrap:anywhere}"
    ".warning{color:#1f2328;background:#fff4dc;border-left:4px solid #e69f00;padding:4px 10px}"
    "dl{display:flex;flex-wrap:wrap;gap:10px;margin:16px 0}"
    "dl div{flex:1;background:#f3f6f9;border-radius:6px;padding:8px 14px;white-space:nowrap}"
    "dt{font-size:12px;color:#57606a}dd{font-size:21px;font-weight:600;margin:0}"
    "figure{margin:12px 0 20px}svg{width:100%;height:auto;display:block}"
    "figcaption{font-size:13px;display:flex;gap:16px;justify-content:space-between}"
    "button{font:inherit;color:#0072b2;background:none;border:0;cursor:pointer;"
    "white-space:nowrap;align-self:start}"
    "circle:hover{stroke:#1f2328;stroke-width:2}"
    "rect[fill=none]:hover{fill:#1f2328;fill-opacity:.07}"
    "section{overflow-x:auto}"
    "table{border-collapse:collapse;width:100%;font-size:13px;font-variant-numeric:tabular-nums}"
    "th,td{padding:3px 8px;text-align:left;border-bottom:1px solid #eaeef2}"
    "th{color:#57606a;border-color:#8c959f;vertical-align:bottom}"
    "tr.stressed{background:#fff4dc}.number{text-align:right}td.number{white-space:nowrap}"
    ".code{font-family:ui-monospace,Menlo,Consolas,monospace;font-size:12px;white-space:nowrap}"
    ".code div{max-width:250px;overflow:hidden;text-overflow:ellipsis}"
    ".code div:hover{white-space:normal;overflow-wrap:anywhere}"
    ".share{min-width:56px;background:linear-gradient(#c3dff0,#c3dff0) no-repeat right}"
    "details{margin:8px 0}summary{cursor:pointer;overflow-wrap:anywhere}"
    "#tip{position:fixed;pointer-events:none;white-space:pre;font-size:12px;color:#fff;"
    "background:#1f2328;border-radius:5px;padding:6px 9px}"
    "@media print{button{display:none}figure{break-inside:avoid}}";

/* Tips move out of <title>, or the browser would show its own, later, on top. */
static const char SCRIPT[] =
    "const tip=document.getElementById('tip');\n"
    "for(const title of document.querySelectorAll('svg title')){\n"
    " title.parentNode.tip=title.textContent;title.remove()}\n"
    "addEventListener('pointermove',event=>{\n"
    " tip.hidden=!(event.target instanceof SVGElement&&event.target.tip);\n"
    " if(tip.hidden)return;\n"
    " tip.textContent=event.target.tip;\n"
    " const place=(at,size,room)=>Math.max(0,at+size+30>room?at-size-14:at+14)+'px';\n"
    " tip.style.left=place(event.clientX,tip.offsetWidth,innerWidth);\n"
    " tip.style.top=place(event.clientY,tip.offsetHeight,innerHeight)});\n"
    "for(const button of document.querySelectorAll('button'))button.onclick=()=>{\n"
    " const svg=new XMLSerializer().serializeToString(\n"
    "  button.closest('figure').querySelector('svg'));\n"
    " const link=document.createElement('a');\n"
    " link.href=URL.createObjectURL(new Blob([svg],{type:'image/svg+xml'}));\n"
    " link.download=button.name+'.svg';link.click()};\n";

typedef struct Draft {
    FILE *file;
    char *bytes;
    size_t size;
} Draft;

struct Page {
    Metric metrics; /* how many the open table has */
    Output *output;
    bool figures_only;
    Draft html, figures;
    int figures_height;
    const char *closing; /* the tags that end what is open */
    bool in_figure;
    char figure_name[64], caption[512];
};

static void open_svg(FILE *file, int top, int height) {
    fprintf(file,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" y=\"%d\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" font-family=\"Helvetica,Arial,sans-serif\" font-size=\"12\" "
            "fill=\"%s\">\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
            top, PAGE_WIDTH, height, PAGE_WIDTH, height, PLOT_INK);
}

static void element(FILE *file, const char *tag, const char *text) {
    fprintf(file, "<%s>", tag);
    markup_text(file, text);
    fprintf(file, "</%s>\n", tag);
}

static void page_free(Page *page) {
    Draft *drafts[] = {&page->html, &page->figures};
    for (size_t i = 0; i < 2; i++) {
        if (drafts[i]->file)
            fclose(drafts[i]->file);
        free(drafts[i]->bytes);
    }
    output_abandon(page->output);
    free(page);
}

Page *page_open(const char *path, const char *title, Error *error) {
    Page *page = allocate(1, sizeof *page, error);
    if (!page)
        return NULL;
    const char *suffix = strrchr(path, '.');
    page->figures_only = suffix && strcasecmp(suffix, ".svg") == 0;
    page->html.file = open_memstream(&page->html.bytes, &page->html.size);
    page->figures.file = open_memstream(&page->figures.bytes, &page->figures.size);
    if (page->html.file && page->figures.file)
        page->output = output_open(path, error);
    else
        error_set(error, "%s: out of memory", path);
    if (!page->output) {
        page_free(page);
        return NULL;
    }
    FILE *html = page->html.file;
    fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n",
          html);
    element(html, "title", title);
    fprintf(html, "<style>%s</style></head><body>\n", STYLE);
    element(html, "h1", title);
    return page;
}

static FILE *canvas(Page *page) {
    return page->figures_only ? page->figures.file : page->html.file;
}

/* Ends the open figure, table or row of facts, and returns where to write what follows. */
static FILE *next_block(Page *page) {
    FILE *html = page->html.file;
    if (page->in_figure) {
        fputs("</svg>\n", canvas(page));
        fputs("<figcaption>", html);
        element(html, "span", page->caption);
        fputs("<button name=\"", html);
        markup_text(html, page->figure_name);
        fputs("\">Save SVG</button></figcaption></figure>\n", html);
    } else if (page->closing) {
        fputs(page->closing, html);
    }
    page->in_figure = false;
    page->closing = NULL;
    return html;
}

bool page_commit(Page *page, Error *error) {
    fprintf(next_block(page),
            "<div id=\"tip\" hidden></div>\n<script>\n%s</script></body></html>\n", SCRIPT);
    FILE *file = output_file(page->output);
    Draft *body = page->figures_only ? &page->figures : &page->html;
    if (page->figures_only) {
        open_svg(file, 0, page->figures_height);
        fputs("</svg>\n", body->file);
    }
    bool ok = (fflush(body->file) == 0 && !ferror(body->file)) || FAIL(error, "out of memory");
    if (ok) {
        fwrite(body->bytes, 1, body->size, file);
        ok = output_commit(page->output, error);
        page->output = NULL;
    }
    page_free(page);
    return ok;
}

/* For a function whose last named parameter is `format`. */
#define WRITE_FORMATTED(file, format)                                                              \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        markup_format(file, format, arguments);                                                    \
        va_end(arguments);                                                                         \
    } while (0)

void page_heading(Page *page, const char *text) {
    element(next_block(page), "h2", text);
}

void page_paragraph(Page *page, const char *format, ...) {
    FILE *html = next_block(page);
    fputs("<p>", html);
    WRITE_FORMATTED(html, format);
    fputs("</p>\n", html);
}

void page_warning(Page *page, const char *text) {
    FILE *html = next_block(page);
    fputs("<p class=\"warning\">", html);
    element(html, "strong", "Warning: ");
    element(html, "span", text);
    fputs("</p>\n", html);
}

void page_fact(Page *page, const char *name, const char *format, ...) {
    static const char closing[] = "</dl>\n";
    if (page->closing != closing)
        fputs("<dl>", next_block(page));
    page->closing = closing;
    FILE *html = page->html.file;
    fputs("<div>", html);
    element(html, "dt", name);
    fputs("<dd>", html);
    WRITE_FORMATTED(html, format);
    fputs("</dd></div>\n", html);
}

FILE *page_figure(Page *page, const char *name, int height, const char *caption) {
    fputs("<figure>", next_block(page));
    page->in_figure = true;
    snprintf(page->figure_name, sizeof page->figure_name, "%s", name);
    snprintf(page->caption, sizeof page->caption, "%s", caption);
    open_svg(canvas(page), page->figures_only ? page->figures_height : 0, height);
    page->figures_height += height;
    return canvas(page);
}

void page_table(Page *page) {
    fputs("<section><table><tr>", next_block(page));
    page->closing = "</tr></table></section>\n";
}

static const char *cell_class(Cell kind) {
    static const char *const classes[] = {"", " class=\"number\"", " class=\"code\""};
    return classes[kind];
}

void page_column(Page *page, Cell kind, const char *title) {
    fprintf(page->html.file, "<th%s>", cell_class(kind == CELL_CODE ? CELL_TEXT : kind));
    markup_text(page->html.file, title);
    fputs("</th>", page->html.file);
}

void page_row(Page *page, bool stressed) {
    fputs(stressed ? "</tr>\n<tr class=\"stressed\">" : "</tr>\n<tr>", page->html.file);
}

void page_cell(Page *page, Cell kind, const char *format, ...) {
    fprintf(page->html.file, "<td%s>%s", cell_class(kind), kind == CELL_CODE ? "<div>" : "");
    WRITE_FORMATTED(page->html.file, format);
    fputs(kind == CELL_CODE ? "</div></td>" : "</td>", page->html.file);
}

void page_share_cell(Page *page, double share) {
    if (share < 0.0005)
        fputs("<td></td>", page->html.file);
    else
        fprintf(page->html.file,
                "<td class=\"number share\" style=\"background-size:%.1f%% 18px\">%.1f%%</td>",
                100 * share, 100 * share);
}

void page_fold(Page *page, bool open, const char *format, ...) {
    FILE *html = next_block(page);
    fputs(open ? "<details open><summary>" : "<details><summary>", html);
    WRITE_FORMATTED(html, format);
    fputs("</summary>\n", html);
}

void page_fold_end(Page *page) {
    fputs("</details>\n", next_block(page));
}

void page_metric_columns(Page *page, Metric shown) {
    page->metrics = shown;
    for (Metric metric = 0; metric < shown; metric++)
        page_column(page, CELL_NUMBER, METRICS[metric].title);
}

void page_metric_cells(Page *page, const Metrics *metrics) {
    for (Metric metric = 0; metric < page->metrics; metric++)
        page_cell(page, CELL_NUMBER, "%.*f", metric_decimals(metric), metrics->of[metric]);
}

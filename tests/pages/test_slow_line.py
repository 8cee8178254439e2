"""In Chromium: what is done before a page's scripts have come, or while the next page is on its way."""

import json
from contextlib import contextmanager

from playwright.sync_api import expect
from tests.pages.browser import chart, traces, wait_for_charts, withheld
from tests.pages.buildings import lone_column
from tests.service.harness import new_project, ok


@contextmanager
def before_the_scripts(page, path):
    """Modules run in order, so none does before the first."""
    with withheld(page, "**/static/js/app.js"):
        page.goto(path, wait_until="commit")
        yield


def test_a_form_that_is_sent_early_is_saved_once(page, live_server):
    name, before = "Early tower", ok(live_server.api.get("/api/v1/projects"))["total"]
    with before_the_scripts(page, "/new"):
        page.get_by_label("Name", exact=True).fill(name)
        page.get_by_label("Storeys", exact=True).fill("3")
        for _ in range(2):
            page.get_by_role("button", name="Create and open the model").click()
    expect(page.locator(".masthead-name")).to_have_text(name)
    assert ok(live_server.api.get("/api/v1/projects"))["total"] == before + 1


def test_a_title_block_that_is_typed_early_reaches_the_report(page, live_server):
    _, run_id = live_server.finished_run(lone_column(), ["staged"])
    with page.expect_download(), before_the_scripts(page, f"/runs/{run_id}/report"):
        page.get_by_label("Job number").fill("J-19")
        page.get_by_role("link", name="PDF", exact=True).click()
    assert ok(live_server.api.get(f"/api/v1/runs/{run_id}/decisions"))["report"]["job_number"] == "J-19"


def test_a_limit_that_is_typed_early_is_the_one_that_is_saved(page, live_server):
    _, run_id = live_server.finished_run(lone_column(), ["staged"])
    with before_the_scripts(page, f"/runs/{run_id}/criteria?check=storey-height&ratio=400"):
        page.get_by_label("Ratio, 1 in").fill("300")
        page.get_by_role("button", name="Save this limit").click()
    expect(page.locator("#saved-limits")).to_contain_text("/300")


def test_a_file_that_is_chosen_or_dropped_early_is_opened(page):
    def named(name):
        return json.dumps(lone_column() | {"name": name})

    with before_the_scripts(page, "/"):
        file = {"name": "a.json", "mimeType": "application/json", "buffer": named("Chosen").encode()}
        page.locator("#file").set_input_files(file)
    expect(page.locator(".masthead-name")).to_have_text("Chosen")

    drop = """(zone, text) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "b.json"));
        zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }"""
    with before_the_scripts(page, "/"):
        page.locator("#drop-zone").evaluate(drop, named("Dropped"))
    expect(page.locator(".masthead-name")).to_have_text("Dropped")


def test_a_second_click_while_the_next_page_loads_starts_no_second_run(page, live_server):
    project_id = new_project(live_server.api, lone_column())
    page.goto(f"/projects/{project_id}/results")
    page.get_by_role("button", name="Analyse it now").click()
    # With no content the browser stays where it is, as it does until a slow answer comes.
    page.route(f"{live_server.url}/runs/*", lambda route: route.fulfill(status=204))
    start, posts = page.get_by_role("button", name="Start the analysis"), []
    page.on("request", lambda request: request.method == "POST" and posts.append(request))
    with page.expect_request(f"{live_server.url}/runs/*"):
        start.click()
    start.click()
    page.evaluate("fetch('/health').then(() => {})")
    assert len(posts) == 1


def test_edits_that_have_yet_to_be_shown_again_are_analysed(page, live_server):
    project_id = new_project(live_server.api, lone_column())
    page.goto(f"/projects/{project_id}/model?sheet=environment")
    page.get_by_label("Relative humidity").fill("61")
    page.keyboard.press("Tab")
    expect(page.locator("#save-state")).to_have_text("Unsaved edits")
    with withheld(page, f"**/projects/{project_id}/building"):
        page.reload()
        page.get_by_role("button", name="Analyse", exact=True).click()
        page.get_by_role("button", name="Start the analysis").click()
    page.wait_for_url("**/runs/*")
    analysed = ok(live_server.api.get(f"/api/v1/runs/{page.url.rpartition('/')[2]}/building"))
    assert analysed["environment"]["humidity_percent"] == 61


def test_an_answer_that_is_being_typed_outlasts_each_redrawing_of_the_threads(page, live_server):
    _, run_id = live_server.finished_run(lone_column(), ["staged"])
    comments = f"/api/v1/runs/{run_id}/comments"
    ok(live_server.api.post(comments, json={"text": "Why?", "view": f"/runs/{run_id}"}))
    page.goto(f"/runs/{run_id}")
    opener, threads = page.get_by_role("button", name="Comments 1"), page.locator(".thread")
    expect(opener).to_be_visible()
    ok(live_server.api.post(comments, json={"text": "When?", "view": f"/runs/{run_id}"}))
    why, when = threads.filter(has_text="Why?"), threads.filter(has_text="When?")

    with withheld(page, f"**{comments}*"):
        opener.click()
        why.get_by_role("button", name="Answer").click()
        page.keyboard.type("It is ")
    expect(threads).to_have_count(2)
    page.keyboard.type("the end span.")
    when.get_by_role("button", name="Resolve").click()
    expect(when.get_by_role("button", name="Reopen")).to_be_visible()
    why.get_by_role("button", name="Answer").click()
    expect(why.get_by_label("Your answer")).to_have_value("It is the end span.")

    why.get_by_role("button", name="Send").click()
    expect(why.locator(".remark").last).to_contain_text("It is the end span.")
    expect(page.get_by_label("Your answer")).to_have_count(0)


def test_a_summary_brings_its_charts_and_fetches_them_only_for_another_choice(page, tower_run):
    fetched = []
    page.on("request", lambda request: "/charts/" in request.url and fetched.append(request.url))
    page.goto(f"/runs/{tower_run[1]}")
    wait_for_charts(page)
    card = chart(page, "check-plan")
    assert ("Columns" in traces(card), fetched) == (True, [])
    page.get_by_label("Storey", exact=True).select_option("1")
    expect(card.get_by_role("heading")).to_have_text("Share of the limit on level 1")

"""The sign-in, account, people and members pages, and the API's reference, in Chromium."""

import httpx
import pytest
from playwright.sync_api import expect
from tests.pages.browser import assert_accessible
from tests.service.harness import PASSWORD, case, new_project, ok
from tests.service.processes import Server, truelevel


@pytest.fixture(scope="module")
def live_server(tmp_path_factory):
    """A server with accounts, in place of the one that other tests share."""
    server = Server(tmp_path_factory.mktemp("accounts"), workers=0)
    printed = truelevel("account", "invite", "admin@example.com", **server.settings, public_url=server.url)
    server.invitation = printed.stdout.split()[-1]
    yield server
    server.kill()


def take_up(page, invitation, name):
    page.goto(invitation)
    assert_accessible(page)
    page.get_by_label("Your name").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Save and sign in").click()
    page.wait_for_url("/")


def test_an_office_sets_itself_up(open_page, live_server):
    admin, engineer = open_page(signed_in=False), open_page(signed_in=False, phone=True)
    take_up(admin, live_server.invitation, "Administrator")

    admin.goto("/admin")
    admin.get_by_role("button", name="Invite someone").click()
    admin.get_by_label("Email").fill("engineer@example.com")
    admin.get_by_role("button", name="Make the invitation").click()
    take_up(engineer, admin.locator("#secret").input_value(), "<b>Engineer</b>")
    admin.keyboard.press("Escape")
    expect(admin.get_by_role("row", name="<b>Engineer</b>")).to_contain_text("Active")
    assert_accessible(admin)

    members = f"/projects/{new_project(live_server.api, case() | {'name': 'Shared tower'})}/members"
    admin.goto(members)
    admin.get_by_label("Email").fill("engineer@example.com")
    admin.get_by_role("button", name="Add", exact=True).click()
    expect(admin.get_by_label("Role of <b>Engineer</b>")).to_have_value("editor")
    assert_accessible(admin)

    engineer.goto("/account")
    engineer.get_by_role("button", name="New token").click()
    engineer.get_by_label("What is it for?").fill("Nightly")
    engineer.get_by_role("button", name="Make the token").click()
    bearer = {"Authorization": f"Bearer {engineer.locator('#secret').input_value()}"}
    projects = f"{live_server.url}/api/v1/projects"
    assert [project["name"] for project in ok(httpx.get(projects, headers=bearer))["items"]] == ["Shared tower"]
    engineer.keyboard.press("Escape")
    engineer.get_by_role("button", name="Revoke").click()
    engineer.get_by_role("dialog").get_by_role("button", name="Revoke").click()
    expect(engineer.get_by_text("No tokens")).to_be_visible()
    assert httpx.get(projects, headers=bearer).status_code == 401
    assert_accessible(engineer)

    engineer.locator(".topbar summary").click()
    engineer.get_by_role("button", name="Sign out").click()
    engineer.wait_for_url("/sign-in")
    engineer.goto(members)
    engineer.expected_statuses.add(401)
    engineer.get_by_label("Email").fill("engineer@example.com")
    engineer.get_by_label("Password").fill("not the password")
    engineer.keyboard.press("Enter")
    expect(engineer.get_by_role("alert")).to_contain_text("wrong")
    assert_accessible(engineer)
    engineer.get_by_label("Password").fill(PASSWORD)
    engineer.keyboard.press("Enter")
    expect(engineer.get_by_role("button", name="Leave")).to_be_visible()
    assert_accessible(engineer)


def test_the_reference_draws_itself_and_can_call_the_api(open_page, live_server):
    page = open_page(signed_in=False)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/docs")
    page.get_by_role("button", name="Authorize").click()
    page.locator(".auth-container input").fill(live_server.token)
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Close", exact=True).first.click()
    page.get_by_text("List Projects").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table tbody .response-col_status")).to_have_text("200")
    assert all(url.startswith((live_server.url, "blob:")) for url in asked)

"""Fields that several types of record have."""

from fmdesk.fields.spec import Column, FieldSpec, import_only

GLOBAL_ID = FieldSpec(
    "id", "Global ID", derived=True, column=Column("Global ID", "GlobalId, GUID"), json_key="global_id"
)
DESCRIPTION = FieldSpec("description", "Description")
BUILDING = FieldSpec(
    "building",
    "Building",
    derived=True,
    column=Column(
        "Building", "Building Name, Building Code, bl_id, Building ID, Bldg, Block, Gebäude, Bâtiment, Edificio"
    ),
    json_key="building",
)
FLOOR = FieldSpec(
    "floor",
    "Floor",
    derived=True,
    column=Column(
        "Floor",
        "Floor Name, Floor Code, fl_id, Floor ID, Floor No, Floor Number, Level, Storey, Story, Etage, "
        "Geschoss, Stockwerk, Planta",
    ),
    json_key="floor",
)
SPACE = FieldSpec(
    "space",
    "Space",
    derived=True,
    column=Column(
        "Space",
        "Workstation Number, Desk, Desk No, Desk Number, Desk ID, Seat, Seat No, Seat Number, "
        "Workstation, Space Code, Space ID, Space Number, Space No, rm_id, Room Code, Room No, Room Nr, "
        "Room Number, Room ID, Room, Rm, Office, Raumnummer, Raum, Salle, "
        "Work Space, Office Number, Office Location, physicalDeliveryOfficeName",
    ),
    json_key="space",
)
DEPARTMENT = FieldSpec(
    "department",
    "Department",
    derived=True,
    column=Column(
        "Department",
        "Dept, Department Name, Department Code, dp_id, Organisation, Organization, Org Unit, "
        "Business Unit, Team, Abteilung, Service, Supervisory Organization",
    ),
    json_key="department",
)
EMPLOYEE_ID = FieldSpec(
    "employee_id",
    "Employee ID",
    column=Column(
        "Employee ID",
        "em_id, Employee Number, Employee No, Employee Code, Emp ID, Emp No, Staff Number, Staff No, "
        "Staff ID, Personnel Number, Payroll Number, Person ID, Worker ID, Personalnummer, Matricule, "
        "Emp Number, Worker Number, Person Number, Personnel No, Payroll No, Associate ID",
    ),
    json_key="employee_id",
)
EMAIL = FieldSpec(
    "email",
    "Email",
    column=Column(
        "Email",
        "Email Address, Employee Email, Work Email, Mail, Courriel, Email - Primary Work, Primary Work Email, "
        "Email - Work, Work Email Address, Primary Email, Business Email, Primary SMTP Address, "
        "User Principal Name, UPN",
    ),
    json_key="email",
)
FIRST_NAME = import_only(
    Column(
        "First Name",
        "Given Name, Forename, name_first, Vorname, Prénom, Preferred First Name, "
        "Preferred Name - First Name, Legal First Name, Legal Name - First Name",
    )
)
LAST_NAME = import_only(
    Column(
        "Last Name",
        "Surname, Family Name, name_last, Nachname, sn, Preferred Last Name, "
        "Preferred Name - Last Name, Legal Last Name, Legal Name - Last Name",
    )
)
DESKS_ROOM = import_only(Column("Desk's Room"))  # Of the two columns Desk and Room, the second.

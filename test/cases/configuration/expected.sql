CREATE SCHEMA IF NOT EXISTS app;
CREATE SCHEMA IF NOT EXISTS crm;

CREATE TABLE app.account (
	id UUID PRIMARY KEY DEFAULT gen_random_uuid()
);

CREATE TABLE crm.account (
	id INT4 PRIMARY KEY
);

CREATE TABLE crm.lead (
	id INT4 PRIMARY KEY
);

CREATE TABLE crm.contact (
	account_id UUID NOT NULL REFERENCES app.account(id),
	lead_id INT4 NOT NULL REFERENCES crm.lead(id)
);
